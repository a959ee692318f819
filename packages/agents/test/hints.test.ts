import { createRuntime, where } from "scel";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";

const hintsOf = (host) => host.waiting().map(({ hint }) => hint);

test("a wait on an attribute that nobody has says so, with the nearest name, until somebody has it", async () => {
  const runtime = await createRuntime();
  const robot = runtime.component({ id: "r", attributes: { battery: 1 } });
  const low = where`batery < 0.1`;
  const predicates = [low, where`${low} && battery > 0`, where`state == this.wish`, where`battery < 0 && !has(docked)`];
  for (const from of predicates) void robot.get(["x"], { from });
  void robot.until(low);
  const misspelt = 'no component has the attribute "batery"; did you mean "battery"?';
  expect(hintsOf(runtime)).toEqual([misspelt, misspelt, 'no component has the attribute "state"', undefined, misspelt]);
  runtime.component({ id: "s", attributes: { batery: 1, state: 1, wish: 2 } });
  expect(hintsOf(runtime)).toEqual(Array(5).fill(undefined));
  await runtime.close();
});

test("a simulation looks at all its runtimes, and a runtime with peers does not guess", async () => {
  const sim = createSimulation({});
  const runtime = sim.runtime();
  sim.component({ id: "depot", attributes: { open: false } });
  const robot = runtime.component({ id: "r" });
  void robot.get(["x"], { from: where`open == true` });
  await expect(sim.run(robot.get(["x"], { from: where`opne == true` }))).rejects.toThrow('did you mean "open"');
  expect([hintsOf(sim).map(Boolean), hintsOf(runtime)]).toEqual([
    [false, true],
    [undefined, undefined],
  ]);
});
