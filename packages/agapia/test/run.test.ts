import { LimitError } from "scel";
import { ProgramError, parseProgram } from "scel/agapia";
import { expect, test } from "vitest";
import { COUNTDOWN, failure, main, module, result, TICK } from "./fixtures.ts";

const places = ({ cells }) => cells.map(({ row, column, process }) => [row, column, process]);
const ADD = module({ listen: "a", read: "x", speak: "a", write: "x" }, "a += x; x = a");

test("a temporal loop gives a column of cells, with the data on their borders", async () => {
  const scenario = await parseProgram(COUNTDOWN).run({ north: [{ x: 3 }] });
  expect(scenario).toMatchObject({
    east: [{ y: 3 }, { y: 2 }, { y: 1 }],
    south: [{ x: 0 }],
    executions: 3,
    processes: 1,
  });
  expect(scenario.cells[1]).toEqual({
    ...{ module: "Tick", row: 1, column: 0, process: 0, transaction: 1 },
    ...{ west: {}, north: { x: 2 }, east: { y: 2 }, south: { x: 1 } },
  });
});

test("% stacks, # sets side by side, and $ goes on diagonally in the same process", async () => {
  const run = (text, west, north) =>
    main(text).run({ west: west.map((a) => ({ a })), north: north.map((x) => ({ x })) });
  const square = await run(`(${ADD} # ${ADD}) % (${ADD} # ${ADD})`, [1, 2], [10, 20]);
  expect([square.east, square.south]).toEqual([
    [{ a: 31 }, { a: 44 }],
    [{ x: 13 }, { x: 44 }],
  ]);
  expect(await run(`(${ADD} % ${ADD}) # (${ADD} % ${ADD})`, [1, 2], [10, 20])).toMatchObject({
    east: square.east,
    south: square.south,
  });
  expect(places(square).join(" ")).toBe("0,0,0 0,1,1 1,0,0 1,1,1");
  expect(places(await run(`${ADD} $ ${ADD}`, [1], [10])).join(" ")).toBe("0,0,0 1,1,0");
});

test("a module without input gets a row of its own, in its place", async () => {
  const [speaker, deaf, listener] = [module({ speak: "a" }), module({}), module({ listen: "a" })];
  expect(places(await main(`${speaker} # (${deaf} % ${listener})`).run()).join(" ")).toBe("1,0,0 0,1,1 1,1,1");
});

test("a loop that never starts, and a branch that is nil, hand on their own share of the input", async () => {
  for (const part of ["while_t(x > 0){ Tick }", "if(x > 0){ Tick }"]) {
    const { east, south } = await parseProgram(`${TICK}M = ${part} # ${module({ read: "x", write: "x" }, "x++")}`).run({
      north: [{ x: 0 }, {}, { x: 7 }],
    });
    expect([east, south]).toEqual([[], [{ x: 0 }, { x: 8 }]]);
  }
});

test("for_s counts on the temporal border, and a condition can reach each process", async () => {
  const spawn = `for_s(i = 0; i < 3; i++){ ${module({ listen: "i", speak: "i", write: "x" }, "x = 10 * i")} }`;
  const round = `for_s(i = 0; i < 3; i++){ ${module({ listen: "i", read: "x", speak: "i", write: "x" }, "x += i")} }`;
  const { east, south } = await main(`${spawn} $ while_st(x@[2] < 25){ ${round} }`).run({ west: [{ i: 9 }] });
  expect([east, south]).toEqual([[{ i: 3 }], [{ x: 0 }, { x: 13 }, { x: 26 }]]);
  const step = module({ read: "x", write: "x" }, "x++");
  const north = [{ x: 0 }, { x: 5 }];
  expect((await main(`while_t(x@2 < 7){ ${step} # ${step} }`).run({ north })).south).toEqual([{ x: 2 }, { x: 7 }]);
});

test("assigning copies, and a later cell leaves an earlier one's data alone", async () => {
  expect(await result("a[0][0] = 1; b = a; a[0][0] = 2; c = [a[0]]; a[0][0] = 3; out = [a, b, c]")).toEqual([
    [[3]],
    [[1]],
    [[2]],
  ]);
  expect(await result("a[0][0] = 1; a[1] = a[0]; a[1][0] = 2; out = a")).toEqual([[1], [2]]);
  const push = module({ read: "a[]", write: "a" }, "a[size(a)] = 1");
  const { cells } = await main(`${push} % ${push}`).run({ north: [{ a: [] }] });
  expect(cells.map(({ south }) => south.a)).toEqual([[1], [1, 1]]);
});

test("filling an array costs a step for each element, and long loops need no stack", async () => {
  expect(await result("for (i = 0; i < 100000; i++) a[i] = i; out = size(a)", { maxSteps: 400_000 })).toBe(100_000);
  const { east, cells } = await parseProgram(COUNTDOWN).run({ north: [{ x: 50_000 }], keep: 2 });
  expect([east.length, cells.length]).toEqual([50_000, 2]);
});

test("random follows the seed, is fair, and is not moved by the draws elsewhere", async () => {
  const rolls = (before, seed) => result(`${before} for (i = 0; i < 6000; i++) out[random(5)]++;`, { seed });
  const reset = "out = [0, 0, 0, 0, 0, 0];";
  const counts = await rolls(`${reset} for (k = 0; k < 1; k++) r = random(9);`, 1);
  expect(counts.every((count) => count > 880 && count < 1120)).toBe(true);
  expect(await rolls(`${reset} for (k = 0; k < 50; k++) r = random(9);`, 1)).toEqual(counts);
  expect(await rolls(`${reset} r = random(9);`, 2 ** 32 + 1)).not.toEqual(counts);
  const draws = main(`while_t(x > 0){ ${module({ read: "x", speak: "r", write: "x" }, "x--; r = random(1000000)")} }`);
  expect(new Set((await draws.run({ north: [{ x: 50 }] })).east.map(({ r }) => r)).size).toBe(50);
});

test.each([
  ["x = 0; out = 1 / x", "1:53: division by zero"],
  ["out = 1 % 0", "division by zero"],
  ["out = 4503599627370496 * 2", "this integer is past ±9007199254740991"],
  ["a = [1]; out = a[1]", "index 1 is outside an array of length 1"],
  ["out[-1] = 1", "index -1 is outside"],
  ["new u:sn or sb; out = u(2)", "expected a boolean, found 0"],
  ["new u:sb or sn, out:sn; out = u", "expected an integer, found false"],
  ["out = random(-1)", "random needs an integer of at least 0, not -1"],
  ["delay(-5)", "delay needs a time of at least 0, not -5"],
])("%s fails with its place", async (code, message) => {
  const error = await failure(result(code));
  expect(error).toBeInstanceOf(ProgramError);
  expect(error).toMatchObject({ fault: "code", line: 1, message: expect.stringContaining(message) });
});

test("borders that do not match in a run are named at their composition", async () => {
  const program = parseProgram(`${COUNTDOWN}\nOne = ${module({ listen: "y" })}\nAll = Main # One`);
  const run = (x) => failure(program.run({ north: [{ x }] }));
  expect(await run(1)).toBeUndefined();
  const start = "program:4:12: borders do not match: the east border";
  expect(await run(0)).toMatchObject({
    fault: "mismatch",
    message: `${start} has nothing left, but One listens to (y:tn)`,
  });
  expect(await run(2)).toMatchObject({ fault: "mismatch", message: `${start} holds {y: 1}, but nothing takes it` });
});

test.each([
  [[], "the north input has nothing left, but the condition needs x:sn"],
  [[{ x: true }], "the north input holds {x: true}, but the condition needs x:sn"],
  [[{ x: 1.5 }], "the north input holds {x: 1.5}"],
  [[{ x: 1, z: 2 }], "the north input holds {x: 1, z: 2}, but Tick reads (x:sn)"],
  [[{ x: 0, z: 2 }], "the north input holds {x: 0, z: 2}, but (x:sn) is needed"],
  [[{ x: 1 }, { x: 2 }], "the north input holds {x: 2}, but nothing takes it"],
])("the input %j is refused", async (north, message) => {
  const error = await failure(parseProgram(COUNTDOWN).run({ north }));
  expect(error).toMatchObject({ fault: "input", message: expect.stringContaining(message) });
});

test("a set that comes in out of order is put in order", async () => {
  const program = main(module({ read: "s:sIntSet", write: "s, b" }, "b = 2 in s"));
  expect((await program.run({ north: [{ s: [10, 9, 2, 9] }] })).south).toEqual([{ s: [2, 9, 10], b: true }]);
});

test("a run stops at its limits, and a program flagged err does not start", async () => {
  const errors = await Promise.all([
    failure(parseProgram(COUNTDOWN).run({ north: [{ x: 4 }], maxCells: 3 })),
    failure(result("while (true) {}", { maxSteps: 1000 })),
    failure(main("while_st(true){ nil }").run({ maxSteps: 1000 })),
    failure(result("out[99999999999] = 1")),
  ]);
  expect(errors.map((error) => error instanceof LimitError && error.message.split(": ")[1])).toEqual([
    "the run has more than 3 cells (maxCells)",
    "the run takes more than 1000 steps (maxSteps)",
    "the run takes more than 1000 steps (maxSteps)",
    "an array holds at most 10000000 elements, so it has no index 99999999999",
  ]);
  expect(await failure(result("out = 1; out = true"))).toMatchObject({ fault: "type" });
  await expect(main("nil").run({ nort: [] })).rejects.toThrow('did you mean "north"?');
  await expect(main("nil").run({ north: { x: 1 } })).rejects.toThrow("north must be a list of records");
});

const extern = (body) => main(module({ read: "x, a[]", speak: "y", write: "a" }, "extern"), { bodies: { Main: body } });
const north = [{ x: 4, a: [1] }];

test("a function can stand for a module's code, and what it does to its inputs stays with it", async () => {
  const program = extern(async ({ x, a }, { random }) => ({ y: x * a.push(7) + random(0) }));
  expect(await program.run({ north })).toMatchObject({ east: [{ y: 8 }], south: [{ a: [1] }] });
  expect((await program.dual().run({ west: north })).south).toEqual([{ y: 8 }]);
  expect(() => main(module({}), { bodies: { Main() {} } })).toThrow("belongs to no module that says { extern }");
  await expect(main(module({}, "extern")).run()).rejects.toThrow("the option bodies has no function for it");
});

test.each([
  [() => ({}), 'it did not return "y"'],
  [() => ({ y: "4" }), '"y" must be an integer, not "4"'],
  [() => ({ y: 1, z: 2 }), 'it returned "z", which it neither speaks nor writes'],
  [() => 5, "it must return an object of variables, not 5"],
  [() => Promise.reject(new Error("no disk")), "Main failed: no disk"],
])("a function that breaks its module's type fails the run (%#)", async (body, message) => {
  await expect(extern(body).run({ north })).rejects.toThrow(message);
});
