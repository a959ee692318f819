import fc from "fast-check";
import { ParseError } from "scel";
import { parseProgram } from "scel/agapia";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { cases, outcomeOf } from "./programs.ts";

const settings = (numRuns) => ({ numRuns, seed: 9, unbiased: true });

const transposed = ({ module, row, column, process, transaction, west, north, east, south }) => ({
  module,
  ...{ row: column, column: row, process: transaction, transaction: process },
  ...{ west: north, north: west, east: south, south: east },
});

test("the dual of the dual is the program, and the dual's run is the transposed run", async () => {
  let cells = 0;
  const property = fc.asyncProperty(cases, async ({ text, options }) => {
    const program = parseProgram(text);
    const dual = program.dual();
    expect([String(dual.dual()), dual.flag]).toEqual([text, program.flag]);
    const ours = await outcomeOf(program.run(options));
    const theirs = await outcomeOf(dual.run({ ...options, west: options.north, north: options.west }));
    expect(theirs.fault === undefined).toBe(ours.fault === undefined);
    if (ours.fault !== undefined) return;
    expect([theirs.east, theirs.south, theirs.cells]).toEqual([ours.south, ours.east, ours.cells.map(transposed)]);
    cells += ours.executions;
  });
  await fc.assert(property, settings(100));
  expect(cells).toBeGreaterThan(700);
});

test("a program flagged ok never meets a mismatch between its own parts, though others do", async () => {
  const seen = new Set();
  const property = fc.asyncProperty(cases, async ({ text, options }) => {
    const program = parseProgram(text);
    for (const seed of [1, 2, 3]) {
      const { fault = "none" } = await outcomeOf(program.run({ ...options, seed }));
      seen.add(`${program.flag} ${fault}`);
      if (program.flag === "ok") expect(["none", "LimitError"]).toContain(fault);
    }
  });
  await fc.assert(property, settings(300));
  expect([...seen]).toEqual(expect.arrayContaining(["ok none", "war1 none", "war1 mismatch", "err type"]));
});

test("each cell has a place of its own, and a process runs from top to bottom", async () => {
  const property = fc.asyncProperty(cases, async ({ text, options }) => {
    const { cells = [] } = await outcomeOf(parseProgram(text).run(options));
    expect(new Set(cells.map(({ row, column }) => `${row} ${column}`)).size).toBe(cells.length);
    for (const [i, cell] of cells.entries()) {
      const above = cells.slice(0, i).findLast(({ process }) => process === cell.process);
      if (above !== undefined) expect([above.row < cell.row, above.column <= cell.column]).toEqual([true, true]);
    }
  });
  await fc.assert(property, settings(100));
});

test("a run on components, over a network that loses and repeats frames, equals the direct run", async () => {
  const property = fc.asyncProperty(cases, async ({ text, options }) => {
    const program = parseProgram(text);
    fc.pre(program.flag !== "err");
    const sim = createSimulation({ seed: options.seed, latency: [1, 20], loss: 0.1, duplication: 0.05 });
    const sites = ["a", "b"];
    for (const id of sites) sim.runtime().component({ id, agents: [program.site()] });
    const conductor = sim.runtime().component({ id: "conductor" });
    const onComponents = await sim.run(outcomeOf(program.runOn(conductor, { ...options, sites })));
    expect(onComponents).toEqual(await outcomeOf(program.run(options)));
    await sim.close();
  });
  await fc.assert(property, settings(25));
});

test("a text that is cut short, or has a piece cut out or changed, is read or gives a ParseError with its place", () => {
  const junk = fc.oneof(fc.string({ unit: "binary", maxLength: 3 }), fc.constantFrom(..."(){}[];,.@$%#=:*"));
  const property = fc.property(
    cases,
    fc.nat(),
    fc.constantFrom(0, 1, 5, Infinity),
    junk,
    ({ text }, at, cut, added) => {
      const from = at % text.length;
      try {
        parseProgram(text.slice(0, from) + added + text.slice(from + cut));
      } catch (error) {
        expect(error).toBeInstanceOf(ParseError);
        expect(error.column).toBeGreaterThan(0);
      }
    },
  );
  fc.assert(property, settings(400));
});

test("random text gives a ParseError", () => {
  const property = fc.property(fc.string({ unit: "binary" }), (text) => {
    expect(() => parseProgram(text)).toThrow(ParseError);
  });
  fc.assert(property, settings(500));
});
