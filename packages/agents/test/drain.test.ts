import { agent } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";

const JOB = ["job", Number];

/** Two workers' agents, of which one has a job of a second and the other waits, when their runtime drains at 100 ms. */
async function drained(time, apart) {
  const sim = createSimulation({ latency: 5 });
  const home = sim.runtime();
  const queue = (apart ? sim : home).component({ id: "queue", tuples: [["job", 1]] });
  const log = [];
  const worker = agent("worker", async (self) => {
    for (;;) {
      const work = ([, n]) => self.sleep(1000).then(() => n);
      const { branch, result } = await self.choose({
        job: { take: JOB, work, from: "queue" },
        ping: { get: ["ping"] },
      });
      log.push(result ?? branch);
    }
  });
  const robot = home.component({ id: "w", agents: [worker(), worker()] });
  let closedAt;
  sim.at(100, () =>
    home.close({ drain: time }).then(() => {
      closedAt = sim.now;
    }),
  );
  sim.at(200, () => Promise.all([queue.put(["job", 2]), robot.put(["ping"])]));
  await sim.run({ until: 5000 });
  return { log, closedAt, left: apart && (await queue.qryAll(JOB)) };
}

test.each([false, true])(
  "a drain lets work finish, starts no new take, and leaves other actions alone (apart: %s)",
  async (apart) => {
    const { log, closedAt, left } = await drained(3000, apart);
    expect({ log, left }).toEqual({ log: ["ping", 1], left: apart && [["job", 2]] });
    expect(closedAt).toBeGreaterThanOrEqual(1000);
    expect(closedAt).toBeLessThan(1100);
  },
);

test("work that outlasts the drain is stopped, and its tuple returns", async () => {
  const { log, closedAt, left } = await drained(400, true);
  expect({ log, left }).toEqual({
    log: ["ping"],
    left: [
      ["job", 2],
      ["job", 1],
    ],
  });
  expect(closedAt).toBeLessThan(600);
});

test("a drain with no work closes at once, and a bad time is refused", async () => {
  const sim = createSimulation({});
  await expect(sim.runtime().close({ drain: -1 })).rejects.toThrow(
    "drain must be a finite number of milliseconds, at least 0, not -1",
  );
  await expect(sim.runtime().close({ drian: 1 })).rejects.toThrow('did you mean "drain"');
  await sim.close({ drain: 60_000 });
  expect(sim.now).toBeLessThan(2000);
});
