import { fromTuple, where } from "scel";
import { expect, test } from "vitest";
import { assignAttribute, scopeOf } from "#agents";
import { collect, outcome, start } from "./fixtures.ts";

test("a change that is made outside any step still wakes its waiters and emits its event", async () => {
  const runtime = await start();
  const robot = runtime.component({ id: "robot" });
  const waiting = robot.until(where`ready == true`);
  const events = collect(runtime.events);
  assignAttribute(scopeOf(robot).member, "ready", true);
  expect(await outcome(waiting)).toBeUndefined();
  expect(events).toMatchObject([{ type: "attribute", name: "ready" }]);
});

test("a timer of the runtime's clock is one step, so waiters see only its end", async () => {
  const runtime = await start();
  const robot = runtime.component({ id: "robot" });
  const { member } = scopeOf(robot);
  const chosen = robot.choose({ between: { until: where`n == 1` }, after: { until: where`n == 2` } });
  member.core.clock.at(robot.now(), () => {
    for (const n of [1, 2]) assignAttribute(member, "n", n);
  });
  expect((await chosen).branch).toBe("after");
});

test("a watch follows a change of its subject within the group put that makes it", async () => {
  const runtime = await start();
  const watcher = runtime.component({ id: "watcher", attributes: { floor: fromTuple(["floor", Number]) } });
  runtime.component({ id: "lift", attributes: { at: 2 } });
  const seen = collect(watcher.watch(["floor", Number], { from: where`at == this.floor` }));
  await runtime.component({ id: "desk" }).put(["floor", 2], { to: where`true` });
  expect(seen).toEqual([["floor", 2]]);
});
