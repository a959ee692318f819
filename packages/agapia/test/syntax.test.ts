import { LimitError, ParseError } from "scel";
import { parseProgram } from "scel/agapia";
import { expect, test } from "vitest";
import { COUNTDOWN, main, module, result, TICK } from "./fixtures.ts";

test.each([
  ["out := 2; out = out * 3 + 1", 7],
  ["out = 7 / 2 - (-7) / 2", 6],
  ["out = [7 % 3, -7 % 3, -7 [mod 3], 4 + 5 [mod 7]]", [1, -1, 2, 2]],
  ["out = 5; out++; out += 4; out *= 3; out--; out /= 2; out %= 10; out -= 1", 3],
  ["out = !(1 < 2) || 2 <= 2 && 3 ≠ 4", true],
  ["for (i = 1; i <= 4; i++) out = out + i;", 10],
  ["i = 3; while (i > 0) { out = 2 * out + 1; i = i - 1 }; nil", 7],
  ["n = 2; if (n == 1) out = one; else if (n == 2) then { out = two } else out = many;", "two"],
  ["out = ({3, 1} ∪ {2, 3} union emptyset) \\ {2} ∩ {2, 9}", [1, 3]],
  ["out = [{5, 1, 9} ∪ {0, 5, 7, 10}, {2} ∪ {}, {1, 2} ∪ {1}]", [[0, 1, 5, 7, 9, 10], [2], [1, 2]]],
  ["out = [2 in {1, 2}, 3 ∈ {1, 2}, {1, 2} == {2, 1, 1}, size({1, 1}) == 1]", [true, false, true, true]],
  ["out[2].seen = true; out.[0].count = 4", [4, 0, 0].map((count, i) => ({ count, seen: i === 2 }))],
  ["new p:(a:sn, b:(sb, sn)); p.2.2 = 5; out = p.b.2 + p.1", 5],
  ["new u:sn or sb; u(2) = true; out = u(2)", true],
  ["new c:{red, green}; out = c /* the first */ // by default\n", "red"],
  ["size = 1; random = 2; delay = 3; out = size + random + delay", 6],
])("%s", async (code, expected) => {
  expect(await result(code)).toEqual(expected);
});

test("definitions come in any order, and the last is the program", async () => {
  const program = parseProgram(`Twice = Tick % Tick; ${TICK} Main = [Twice] % {Twice}`);
  expect([program.name, program.definitions().map(({ name }) => name)]).toEqual(["Main", ["Twice", "Tick", "Main"]]);
  expect((await program.run({ north: [{ x: 9 }] })).south).toEqual([{ x: 5 }]);
});

test("% and # bind alike and from the left, and $ more loosely, with or without spaces", () => {
  const type = (text) => parseProgram(`A = ${module({ listen: "a", read: "x", speak: "a", write: "x" })} M = ${text}`);
  expect([type("A#A%(A#A)").flag, type("A#A%A#A").flag]).toEqual(["ok", "err"]);
  expect(type("A#A$A#A")).toMatchObject({ flag: "ok", type: "<tn|sn;sn> -> <tn|sn;sn>" });
});

test("a for_s may end in a # that joins it to nothing", () => {
  const loop = `for_s(i=0;i<2;i++){${module({ listen: "i", speak: "i" })}}#`;
  expect(parseProgram(`A = ${loop}\nB = [${loop}] $ A; C = ${loop}; D = ${loop}`).flag).toBe("ok");
});

test("an interface may end in a semicolon, which stays in its place in the dual", () => {
  const dual = parseProgram("A = module{listen nil;}{read x:sn;}{}{speak nil}{write x;}").dual();
  expect(String(dual)).toBe("A = module{listen x:tn;}{read nil;}{}{speak x}{write nil;}");
});

test.each([
  ["", "1:1: expected a definition such as Main = …, found the end"],
  [`${TICK}Main = Tik`, '2:8: "Tik" is not defined; did you mean "Tick"?'],
  [`${TICK}Main = Tick Tick`, '2:17: expected "=", or an operator before "Tick", found the end'],
  [`${TICK}Main = whilet(x > 0){ Tick }`, '2:8: no program begins with "whilet"; did you mean "while_t"?'],
  [`${TICK}Main = for_t(x = 0; x < 3; y++){ Tick }`, "2:28: this loop must start and step one plain variable"],
  ["A = nil\nA = nil", '2:1: "A" is defined twice'],
  ["A = B % nil\nB = (nil # A)", '1:5: "B" is defined by way of itself'],
  ["A = A", '1:5: "A" is defined by way of itself'],
  [`A = ${module({ listen: "x:sn" })}`, '1:21: this interface is temporal, so write "tn" for "sn"'],
  [`A = ${module({ read: "x:sint" })}`, 'unknown type "sint"; did you mean "sInt"?'],
  [`A = ${module({ read: "x, x" })}`, '"x" is listed twice'],
  [`A = ${module({ listen: "x", read: "x" })}`, '"x" is both listened to and read'],
  [`A = ${module({}, "x = 1 y = 2")}`, 'expected ";", found "y"'],
  [`A = ${module({}, "x = max(a, 2)")}`, "the only functions are random, size and delay"],
  [`A = ${module({}, "x = 9007199254740992")}`, "an integer can be at most 9007199254740991"],
  [`A = ${module({}, "__proto__ = 1")}`, "which is a reserved word"],
  ["A = nil /* open", "1:9: this comment is not closed"],
])("%j is a ParseError", (text, message) => {
  expect(() => parseProgram(text)).toThrow(ParseError);
  expect(() => parseProgram(text)).toThrow(message);
});

test("wherever a definition is cut short, it is a ParseError", () => {
  for (let length = 0; length < COUNTDOWN.length; length++) {
    const text = COUNTDOWN.slice(0, length);
    if (text.trim() !== TICK.trim()) expect(() => parseProgram(text), text).toThrow(ParseError);
  }
});

test("the dual exchanges the interfaces, the types, the operators and the loops, and keeps the rest", () => {
  const text = (a, b, ...rest) => `// for_s % sn\nA = ${module(a, b)}\nB = ${rest.join(" ")}`;
  const ours = text(
    { listen: "i:tInt", speak: "i", write: "v:(sb)*" },
    "new s:sn; s = i % 2;",
    "for_s(i=0;i<2;i++){A} % A # A $ nil",
  );
  const theirs = text(
    { read: "i:sInt", write: "i", speak: "v:(tb)*" },
    "new s:tn; s = i % 2;",
    "for_t(i=0;i<2;i++){A} # A % A $ nil",
  );
  expect(String(parseProgram(ours).dual())).toBe(theirs);
});

test.each([
  ["brackets", (n) => `${"(".repeat(n)}nil${")".repeat(n)}`],
  ["loops", (n) => `${"while_t(false){".repeat(n)}nil${"}".repeat(n)}`],
  ["statements", (n) => module({}, `${"if (true) ".repeat(n)}x = 1;`)],
  ["signs", (n) => module({}, `x = ${"!".repeat(n)}true`)],
  ["stars", (n) => module({ read: `x:sn${"*".repeat(n)}` })],
  ["indexes", (n) => module({}, `x${"[0]".repeat(n)} = 1`)],
  ["inferred types", (n) => module({}, Array.from({ length: n }, (_, i) => `v${i + 1}[0] = v${i}; v0 = 1;`).join(""))],
])("%s nested past the limit are refused", (_, text) => {
  expect(main(text(50)).flag).toBe("ok");
  expect(() => main(text(3000))).toThrow(LimitError);
});

test("long sums, blocks, compositions and chains of definitions need no deep stack", async () => {
  const n = 6000;
  expect(await result(`out = 0${" + 1".repeat(n)}; ${"out++;".repeat(n)}`)).toBe(2 * n);
  expect(await result(`${"if (false) out = 1; else ".repeat(n)} out = 2;`)).toBe(2);
  const chain = Array.from({ length: n }, (_, i) => `P${i + 1} = P${i} % Tick`).join("\n");
  for (const text of [`M = Tick${"%Tick".repeat(n)}`, `M = Tick${"%Tick#nil".repeat(n)}`, `P0 = Tick\n${chain}`]) {
    const program = parseProgram(TICK + text);
    expect(program.type).toContain("…");
    expect((await program.run({ north: [{ x: 0 }] })).south).toEqual([{ x: -n - 1 }]);
  }
});

test("a type that doubles with each line is refused", () => {
  const lines = Array.from({ length: 60 }, (_, i) => `P${i + 1} = P${i} % P${i}`).join("\n");
  expect(() => parseProgram(`${TICK}P0 = Tick\n${lines}`)).toThrow(/too large to check/);
});

test.each([
  [{ dept: 3 }, 'did you mean "depth"?'],
  [{ depth: "deep" }, "limits.depth must be a finite number"],
  [{ depth: 1e6 }, "limits.depth can be at most 200"],
  [{ depth: 200 }, "nested more than 200 levels"],
  [{ depth: undefined }, "nested more than 64 levels"],
])("the limits %o do not switch the bound on nesting off", (limits, message) => {
  expect(() => parseProgram(`Main = ${"(".repeat(10_000)}`, { limits })).toThrow(message);
});
