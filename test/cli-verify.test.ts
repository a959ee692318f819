import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ENV, folder, run, SCEL, scel } from "./processes.ts";
import { child, freePort } from "./servers.ts";

const SLOW = { timeout: 90_000 };

/** Robots that look and then claim. With `late`, none acts at the same instant as another. */
const CLAIM = `
import { agent, where } from "scel";
import { scenario } from "scel/sim";
const claimer = agent("claimer", async (self, wait: number, rounds: number) => {
  await self.sleep(wait);
  for (let i = 0; i < rounds; i++) await self.put(await self.get(["token"], { from: "r0" }), { to: "r0" });
  if (rounds > 0 || (await self.tryQry(["<b>claim</b>"], { from: where\`true\` }))) return;
  await self.put(["<b>claim</b>"]);
  self.setAttribute("inside", true);
});
export default scenario({
  params: { robots: 2, late: 0, rounds: 0, range: 100 },
  until: 1000,
  world: ({ range }) => ({ latency: 5, range }),
  setup(sim, { robots, late, rounds }) {
    const all = Array.from({ length: robots }, (_, n) =>
      sim.component({ id: "r" + n, tuples: n === 0 ? [["token"]] : [], agents: [claimer(late * n, rounds)] }));
    return { inside: () => all.filter((robot) => robot.attribute("inside")).length };
  },
  invariants: { mutex: ({ inside }) => inside <= 1 },
  goals: { someone: ({ inside }) => inside > 0 },
});`;

const LAPSES = `
import { scenario } from "scel/sim";
export default scenario({ until: 10_000, setup: (sim) => ({ down: () => +(sim.now >= 5000) }), goals: { up: (m) => m.down === 0, ever: () => true } });`;

const project = () => folder({ "claim.ts": CLAIM, "lapses.ts": LAPSES });
const json = async (args, cwd) => {
  const { status, stdout } = await scel([...args, "--json"], cwd);
  return { status, ...JSON.parse(stdout) };
};
const replayIn = (text) => text.match(/scel (sim .*)/)[1].split(" ");

test("a failure is told, drawn and saved, and the printed command replays it", SLOW, async () => {
  const cwd = project();
  const { status, stdout } = await scel(["verify", "claim.ts", "--report", "claim.html", "--set", "robots=3"], cwd);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^Failed after \d+ schedules?: the invariant "mutex" broke at 0 s/);
  expect(stdout).toMatch(/r\d claimer +tryQry \("<b>claim<\/b>"\) from where true +nothing/);
  const page = readFileSync(join(cwd, "claim.html"), "utf8");
  expect(page.match(/class="lane"/g)).toHaveLength(2);
  expect(page).not.toContain("<b>");
  expect(await json(replayIn(stdout), cwd)).toMatchObject({
    status: 1,
    broken: { invariant: "mutex", time: 0 },
    params: { robots: 3 },
  });
  const misfit = await scel([...replayIn(stdout), "--set", "late=1"], cwd);
  expect([misfit.status, misfit.stderr]).toEqual([2, expect.stringContaining("the schedule does not fit this run")]);
});

test("a proof says what it assumes and saves nothing, and spread finds what one runtime hides", SLOW, async () => {
  const cwd = project();
  const args = ["verify", "claim.ts", "--set", "late=3", "--goal", "someone"];
  const { status, stdout } = await scel(args, cwd);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^Proved.*only through actions.*seed 1.*--spread/s)]);
  expect(existsSync(join(cwd, "claim.schedule.json"))).toBe(false);
  const found = await json([...args, "--spread", "--save", "out/race.json"], cwd);
  expect(found).toMatchObject({ status: 1, verdict: "failed", failure: { kind: "invariant", name: "mutex" } });
  expect((await json(["sim", "claim.ts", "--schedule", "out/race.json"], cwd)).broken.time).toBe(found.failure.time);
});

test("a schedule replays in the dashboard, which then names the invariant", SLOW, async () => {
  const cwd = project();
  const { replay } = await json(["verify", "claim.ts", "--spread", "--set", "late=3"], cwd);
  const address = `127.0.0.1:${await freePort()}`;
  const live = child(process.execPath, [SCEL, ...replayIn(replay), "--admin", address, "--paused", "--stay"], {
    cwd,
    env: ENV,
  });
  const call = async (path, method) => (await fetch(`http://${address}/api/v1/${path}`, { method })).json();
  await live.next(/The dashboard is at/);
  expect((await call("components")).items).toHaveLength(2);
  await call("simulation/resume", "POST");
  await live.next(/The invariant "mutex" broke/);
  expect(await call("simulation")).toMatchObject({
    state: "finished",
    time: 13,
    broken: { invariant: "mutex", time: 13 },
  });
});

test("threads share one search, and finish it", SLOW, async () => {
  const args = ["verify", "claim.ts", "--set", "robots=3", "--set", "rounds=2"];
  const [alone, shared] = [
    await json([...args, "--workers", "1"], project()),
    await json([...args, "--workers", "3"], project()),
  ];
  expect([alone.verdict, shared.verdict]).toEqual(["proved", "proved"]);
  const searched = ({ schedules, sampled }) => schedules - sampled;
  expect(searched(alone)).toBeGreaterThan(2000);
  expect(searched(shared) / searched(alone)).toBeGreaterThan(0.9);
  expect(searched(shared) / searched(alone)).toBeLessThan(2);
});

test("check and sweep report broken invariants, and say what their runs have not tested", SLOW, async () => {
  const cwd = project();
  const few = ["--epsilon", "0.3", "--workers", "1"];
  const tied = await json(["check", "claim.ts", "--set", "rounds=1", ...few], cwd);
  expect(tied).toMatchObject({
    status: 0,
    broke: 0,
    warnings: [expect.stringContaining("--shuffle"), expect.stringMatching(/latency touched nothing.*--spread/)],
  });
  expect(
    (await json(["check", "claim.ts", "--set", "rounds=1", "--shuffle", "--spread", ...few], cwd)).warnings,
  ).toEqual([]);
  const shuffled = await json(["check", "claim.ts", "--shuffle", ...few], cwd);
  expect(shuffled).toMatchObject({ status: 1, missed: shuffled.broke, shuffle: true });
  expect(shuffled.broke / shuffled.runs).toBeGreaterThan(0);
  expect(shuffled.broke / shuffled.runs).toBeLessThan(1);
  expect((await json(replayIn(shuffled.broken[0].replay), cwd)).broken.invariant).toBe("mutex");
  const swept = await json(
    ["sweep", "claim.ts", "--vary", "late=3,50", "--spread", "--runs", "2", "--workers", "1"],
    cwd,
  );
  expect(swept).toMatchObject({ status: 1, broke: 2, broken: [{ params: { late: 3 } }, { params: { late: 3 } }] });
});

test("the replay of a goal that check took as an invariant says that it broke", SLOW, async () => {
  const cwd = project();
  const { stdout } = await scel(
    ["check", "lapses.ts", "--goal", "up", "--invariant", "--epsilon", "0.4", "--workers", "1"],
    cwd,
  );
  const replay = await scel(replayIn(stdout), cwd);
  expect([replay.status, replay.stdout]).toEqual([1, expect.stringMatching(/up +broke at 5 s/)]);
});

test("no headline claims certainty, and a high threshold with a small tolerance is tested", SLOW, async () => {
  const headline = async (...args) =>
    (
      await scel(["check", "lapses.ts", "--until", "0", "--goal", "ever", "--workers", "1", ...args], project())
    ).stdout.split("\n")[0];
  expect(await headline("--at-least", "1")).toBe(
    "Holds within the tolerance: no run missed, so the probability is above 0.95.",
  );
  expect(await headline("--at-least", "0.9999", "--epsilon", "0.00005")).toBe(
    "Holds: the probability is at least 0.9999.",
  );
});

test("results and reports state the world that was used", SLOW, async () => {
  const cwd = project();
  const world = ["claim.ts", "--set", "late=1", "--range", "10", "--topology", "ring:3", "--report", "r.html"];
  for (const args of [["sim"], ["check", "--epsilon", "0.4"], ["sweep", "--runs", "1"], ["verify"]]) {
    expect(await json([...args, ...world], cwd)).toMatchObject({
      range: 10,
      topology: "ring:3",
      params: { range: 10 },
    });
    const page = readFileSync(join(cwd, "r.html"), "utf8");
    expect([page.includes("<td>topology</td><td>ring:3</td>"), page.includes("<td>100</td>")]).toEqual([true, false]);
  }
});

test("a command whose standard error is closed still ends", async () => {
  const script = 'exec 3>&1; { "$0" "$1" sim missing.ts 2>&1; echo "ended with $?" >&3; } | true';
  const { stdout } = await run("sh", ["-c", script, process.execPath, SCEL], folder());
  expect(stdout).toBe("ended with 2\n");
});
