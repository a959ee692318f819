import { fieldAgent, nbr, now, senseDist, senseOffset, uid } from "scel/field";
import { createSimulation } from "scel/sim";
import { describe, expect, onTestFinished, test } from "vitest";
import { divertWarnings } from "#base";
import { at, LAYOUTS, numbersAt, worldIn } from "./radio-kit.ts";

/** What `("n", number)` takes: the list, the string with its one letter, and the number. */
const SIZE = 1 + 2 + 8;

const field = (program, options = {}) => fieldAgent(program, { name: "f", period: 100, ...options });
const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
const deviation = (numbers) => Math.sqrt(mean(numbers.map((each) => each * each)) - mean(numbers) * mean(numbers));

/** Four standard deviations of a share of so many draws. */
function expectShare(count, draws, share) {
  expect(Math.abs(count / draws - share)).toBeLessThanOrEqual(4 * Math.sqrt((share * (1 - share)) / draws));
}

async function beacon(sim, sender, count, period = 10) {
  let n = 0;
  const stop = sim.every(period, () => sender.broadcast(["n", n++]));
  await sim.run({ until: sim.now + count * period });
  stop();
}

describe.each(LAYOUTS)("the radio in %s", (layout) => {
  const world = (options) => worldIn(layout, options);

  test.each([
    ["the radio's loss", { radio: { loss: 0.3 } }, 0.7],
    ["the simulation's loss", { loss: 0.3 }, 0.7],
    ["both losses", { loss: 0.5, radio: { loss: 0.2 } }, 0.4],
    ["a total loss", { loss: 1 }, 0],
  ])("%s strikes each receiver of a broadcast by itself", async (_, options, share) => {
    const { sim, add } = world(options);
    const host = layout === "one runtime" ? sim : sim.runtime();
    const [b, c] = ["b", "c"].map((id) => numbersAt(host.component({ id, ...at(1) })));
    await beacon(sim, add("a", at(0)), 2000);
    const both = new Set(b);
    expectShare(b.length, 2000, share);
    expectShare(c.filter((n) => both.has(n)).length, 2000, share * share);
    const delivered = b.length + c.length;
    expect(sim.traffic).toEqual({ sent: 2000, delivered, dropped: 4000 - delivered, bytes: 2000 * SIZE });
  });

  test("a loss by distance holds at each distance, and that of 0 without a position", async () => {
    const { sim, add } = world({ radio: { loss: (distance) => 0.1 + 0.009 * distance * distance } });
    const heard = [at(2), at(5), at(-8), at(10), {}].map((spec, i) => numbersAt(add(`r${i}`, spec)));
    await beacon(sim, add("a", at(0)), 2000);
    for (const [i, loss] of [0.136, 0.325, 0.676, 1, 0.1].entries()) expectShare(heard[i].length, 2000, 1 - loss);
  });

  test("each copy of a broadcast takes a latency of its own", async () => {
    const { sim, add, pass } = world({ latency: [1000, 3000] });
    const delays = [];
    add("b", at(1))
      .watch(["n", Number])
      .subscribe(([, n]) => delays.push(sim.now - 10 * (n + 1)));
    await beacon(sim, add("a", at(0)), 1000);
    await pass(3000);
    expect(delays).toHaveLength(1000);
    expect(delays.filter((delay) => delay < 1000 || delay > 3000)).toEqual([]);
    expectShare(delays.filter((delay) => delay < 1500).length, 1000, 0.25);
  });

  test("a field's messages are lost by distance", async () => {
    const { sim, add } = world({ radio: { loss: (distance) => distance / 10 } });
    const fresh = { a: 0, b: 0 };
    const count = field(() => nbr(1).fold(0, (sum, one) => sum + one), {
      retention: 100,
      act: (n, self) => (fresh[self.id] += n),
    });
    add("a", at(0, { agents: [count] }));
    add("b", at(4, { agents: [count] }));
    await sim.run({ until: 200_000 });
    expectShare(fresh.a, 2000, 0.6);
    expectShare(sim.traffic.dropped, 4000, 0.4);
    expect(sim.traffic).toMatchObject({ sent: 4000, delivered: 4000 - sim.traffic.dropped });
  });

  test("a sender may burst a second's bytes and then keep to its rate, however many hear it", async () => {
    const { sim, add, pass } = world({ radio: { bytesPerSecond: 10 * SIZE } });
    const [a, b, c] = ["a", "b", "c"].map((id) => add(id, at(0)));
    const [atA, atB, atC] = [a, b, c].map(numbersAt);
    await pass(60_000);
    for (let n = 0; n < 50; n++) a.broadcast(["n", n]);
    b.broadcast(["n", -1]);
    await pass();
    expect([atA.length, atB.length, atC.length]).toEqual([1, 10, 11]);
    await beacon(sim, a, 1000);
    expect(atB).toHaveLength(110);
    expect(sim.traffic).toEqual({ sent: 1051, delivered: 222, dropped: 940, bytes: 111 * SIZE });
  });

  test("fields and broadcasts share one budget", async () => {
    const { sim, add } = world({ radio: { bytesPerSecond: 200 } });
    const heard = numbersAt(add("b", at(1)));
    await beacon(sim, add("a", at(0, { agents: [field(() => nbr(1).self, { period: 10 })] })), 10_000);
    expect(sim.traffic.bytes).toBeGreaterThan(200 * 100);
    expect(sim.traffic.bytes).toBeLessThanOrEqual(200 * 101);
    expect(heard.length * SIZE).toBeLessThan(sim.traffic.bytes / 2);
  });

  test.each([0.05, 0.6])("a range noise of %d is that of each message's distance and offset alike", async (noise) => {
    const { sim, add } = world({ radio: { rangeNoise: noise } });
    const readings = [];
    const measure = field(() => {
      const [dist, offset] = [senseDist().fold(0, Math.max), senseOffset().fold([0, 0], (_, each) => each)];
      if (uid() === "a" && dist > 0) readings.push({ dist, offset });
      return 0;
    });
    add("a", at(0, { agents: [measure] }));
    add("b", { attributes: { position: [3, 4] }, agents: [measure] });
    await sim.run({ until: 500_000 });
    const factors = readings.map(({ dist }) => dist / 5);
    expect(new Set(factors).size).toBeGreaterThanOrEqual(4999);
    expect(Math.abs(mean(factors) - 1)).toBeLessThan((4 * noise) / Math.sqrt(5000));
    expect(Math.abs(deviation(factors) / noise - 1)).toBeLessThan(0.08);
    const errors = readings.map(({ dist, offset: [x, y] }) => Math.hypot(x - 0.6 * dist, y - 0.8 * dist));
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });

  test.each([
    [() => 1.5, "radio.loss gave 1.5 at a distance of 2; it must give a probability from 0 to 1"],
    [() => undefined, "radio.loss gave undefined at a distance of 2"],
    [() => JSON.parse("{"), "radio.loss threw at a distance of 2"],
  ])("a faulty loss function fails the run: %#", async (loss, message) => {
    const { sim, add } = world({ radio: { loss } });
    add("b", at(2));
    await expect(beacon(sim, add("a", at(0)), 5)).rejects.toThrow(message);
  });

  test("a put is not subject to the radio, and is not counted", async () => {
    const { sim, add } = world({ radio: { loss: 1, bytesPerSecond: 0 } });
    add("b", at(1));
    expect(await sim.run(add("a", at(0)).put(["n", 1], { to: "b" }))).toBe(1);
    expect(sim.traffic).toEqual({ sent: 0, delivered: 0, dropped: 0, bytes: 0 });
  });
});

test("a message larger than a second's budget is never sent, and a warning says so", async () => {
  const warnings = [];
  onTestFinished(divertWarnings((message) => warnings.push(message)));
  const { sim, add } = worldIn("one runtime", { radio: { bytesPerSecond: SIZE - 1 } });
  add("b");
  await beacon(sim, add("a"), 3, 5000);
  expect(sim.traffic).toEqual({ sent: 3, delivered: 0, dropped: 3, bytes: 0 });
  expect(warnings[0]).toContain("larger than the 10 bytes of radio.bytesPerSecond");
});

test("a message's size counts each kind of value", () => {
  const sim = createSimulation();
  sim.component({ id: "a" }).broadcast(["é", 1.5, true, null, [1], { key: Uint8Array.of(1, 2) }]);
  expect(sim.traffic.bytes).toBe(1 + 3 + 8 + 1 + 1 + 9 + (1 + 4 + 3));
});

test("fields at rest, whose messages are renewed in place, count as those that are sent anew", async () => {
  const trafficWith = async (radio) => {
    const { sim, add } = worldIn("one runtime", { radio });
    const growing = field(() => nbr("x".repeat(Math.floor(now() / 500))).self);
    const all = [0, 6, 9, 15, 40].map((x) => add(`r${x}`, at(x, { agents: [growing] })));
    sim.at(2000, () => all[4].setAttribute("position", [20, 0]));
    sim.at(3000, () => all[1].remove());
    await sim.run({ until: 5000 });
    return sim.traffic;
  };
  const renewed = await trafficWith(undefined);
  expect(renewed).toMatchObject({ sent: 230, delivered: 20 * 10 + 10 * 12 + 20 * 6, dropped: 0 });
  expect(renewed).toEqual(await trafficWith({ loss: () => 0 }));
});

test("a seed gives one run, and the radio takes no number from another stream", async () => {
  const play = async (seed, radio) => {
    const { sim, add } = worldIn("one runtime", { seed, radio, loss: 0.2 });
    const [a, b] = [add("a", at(0)), add("b", at(1))];
    const heard = numbersAt(b);
    await beacon(sim, a, 200);
    return { heard, next: [sim.random(), a.random(), b.random()] };
  };
  const [plain, lossy] = [await play(1), await play(1, { loss: 0.5 })];
  expect(await play(1, { loss: 0.5 })).toEqual(lossy);
  expect((await play(2, { loss: 0.5 })).heard).not.toEqual(lossy.heard);
  expect(lossy.next).toEqual(plain.next);
  expect(plain.heard).toEqual(expect.arrayContaining(lossy.heard));
});

test.each([
  [true, /radio takes an object with lineOfSight, loss/],
  [{ los: 1 }, /radio has no option "los"/],
  [{ lineOfSight: "yes" }, /radio.lineOfSight must be true or false/],
  [{ loss: 30 }, /radio.loss must be a probability from 0 to 1, or a function/],
  [{ bytesPerSecond: -1 }, /radio.bytesPerSecond must be a number of at least 0/],
  [{ rangeNoise: Infinity }, /radio.rangeNoise must be a finite number of at least 0/],
])("the radio %j is refused", (radio, message) => {
  expect(() => createSimulation({ radio })).toThrow(message);
});
