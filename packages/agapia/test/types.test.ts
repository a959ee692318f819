import fc from "fast-check";
import { parseProgram } from "scel/agapia";
import { expect, test } from "vitest";
import { Source } from "#base";
import { Comparer } from "../src/types/compare.ts";
import { Effort } from "../src/types/effort.ts";
import { letter, NIL, sequence, star, union } from "../src/types/regex.ts";
import { typeOf } from "../src/types/type.ts";
import { COUNTDOWN, main, module, TICK } from "./fixtures.ts";

const UNROLLED = "if(x > 0){ Tick % while_t(x > 0){ Tick } }else{ nil }";

test("a loop and its unfolding have the types of the paper's example 4.1, and these are equal", () => {
  expect(parseProgram(COUNTDOWN)).toMatchObject({ flag: "ok", type: "<nil|sn> -> <(tn;)*|sn>", findings: [] });
  expect(parseProgram(`${TICK}Main = ${UNROLLED}`).type).toBe("<nil|sn> -> <nil ∪ (tn;(tn;)*)|sn>");
  const drain = `while_t(z > 0){ ${module({ listen: "y", read: "z", write: "z" })} }`;
  expect(parseProgram(`${TICK}Main = ${UNROLLED} # ${drain}`).flag).toBe("war0");
});

test("a faulty part is an error although it can never run, as in example 4.3", () => {
  const fine = module({ read: "b:sb", write: "b" });
  const text = (part) => `if(b) then { if(!b) then { ${part} } else { ${fine} } } else { ${fine} }`;
  expect(main(text(`${fine} % ${fine}`)).flag).toBe("ok");
  expect(main(text(`${fine} % ${module({ read: "b:sn", write: "b" })}`)).flag).toBe("err");
});

test.each([
  ["x:sn", "x:sn", "ok"],
  ["x:sn, y:sb", "y:sb, x:sn", "ok"],
  ["x:(sn)*", "x:sInt[]", "ok"],
  ["x:(sn, (sb, nil, sn))", "x:((sn, sb), sn)", "ok"],
  ["x(a, b)", "x(b, a)", "ok"],
  ["x:{red, green}", "x:{green, red}", "ok"],
  ["x:sn or sb", "x:sb ∪ sn", "war0"],
  ["x:(sn or sb, sn)", "x:(sn, sn) or (sb, sn)", "war0"],
  ["x:sn", "x:sn or sb", "war1"],
  ["x:(sn or sb)*", "x:(sn)* or (sb)*", "war1"],
  ["x:{red, green}", "x:{red}", "war1"],
  ["x:sn", "x:sb", "err"],
  ["x:sn", "y:sn", "err"],
  ["x:sn", "nil", "err"],
  ["x:set(sn)", "x:sn[]", "err"],
  ["x:(sn, (sn)*)", "x:((sn)*, sn)", "err"],
])("writing %s where %s is read is %s, and so is its dual", (write, read, flag) => {
  const program = main(`${module({ write })} % ${module({ read })}`);
  expect([program.flag, program.dual().flag]).toEqual([flag, flag]);
  expect(main(`${module({ write })} $ ${module({ read })}`).flag).toBe(flag);
});

test("a choice within one process equals the same choice between processes", () => {
  const either = `if(true){ ${module({ write: "x:sn" })} }else{ ${module({ write: "x:sb" })} }`;
  expect(main(`${either} % ${module({ read: "x:sn or sb" })}`).flag).toBe("war0");
});

test("a finding points at the composition, and shows both borders", () => {
  const { flag, findings } = parseProgram(`${COUNTDOWN}\nSum = ${module({ listen: "y" })}\nAll = Main # Sum`);
  expect([flag, findings]).toEqual([
    "war1",
    [
      {
        flag: "war1",
        line: 4,
        column: 12,
        message: 'the east and west borders that "#" joins have types that differ, and only sometimes fit',
        excerpt: "All = Main # Sum\n           ^",
        borders: { east: "((y:tn);)*", west: "(y:tn)" },
      },
    ],
  ]);
});

test("a variable without a type gets it from its use, from its neighbours or from a condition, or is an integer", () => {
  const used = module({ read: "a, b, c, d", write: "b" }, "b = !a; c[0] = {1}");
  expect(main(used).type).toBe("<nil|(sb,sb,(set(sn))*,sn)> -> <nil|sb>");
  const relay = module({ read: "v", write: "v" });
  const sources = `(${module({ write: "v:sb" })} # ${module({ write: "v" }, "v = red")})`;
  expect(main(`${sources} % (${relay} # ${relay})`)).toMatchObject({ flag: "ok", type: "<nil|nil> -> <nil|sb;{red}>" });
  expect(main(`while_t(v){ ${relay} }`)).toMatchObject({ flag: "ok", type: "<nil|sb> -> <nil|sb>" });
});

test.each([
  ["x = true; x = 1", "err", "this assigns an integer where a boolean belongs"],
  ["count = 1; x = cuont + 1", "err", '"cuont" is not a variable of Main; did you mean "count"?'],
  ["if (1) x = 1;", "err", "expected a boolean, found an integer"],
  ["new c:{red}; c = blue", "err", "this assigns {blue} where {red} belongs"],
  ["new c:{red}; x = c == blue", "err", "{red} never equals {blue}"],
  ["x = {[1]}", "err", "expected integers, booleans or constants in a set"],
  ["new x:sn; new x:sb", "err", "expected an integer, found a boolean"],
  ["new p(a); p.b = 1", "err", 'there is no field "b"'],
  ["new u:sn or sb; x = u + 1", "err", "expected an integer, found (sn ∪ sb)"],
  ["new u:sn or sb, v:sn or sb; u = v", "war0", "this assigns"],
  ["new u:sn or sb, x:sn; x = u", "war1", "this assigns (sn ∪ sb) where an integer belongs"],
])("the code %s is %s", (code, flag, message) => {
  expect(main(module({}, code)).findings).toMatchObject([{ flag, message: expect.stringContaining(message) }]);
});

const NESTED = "w:((((sn)*)*, sb, (sn, sb, sn)*)*, (sb ∪ sn))";
const SPREAD = "w:(((sn)*)*; nil; sb; ((sn ∪ sb)*;)*)";

test.each([
  [NESTED, "w.1.[0].3.[1].2", "war0"],
  [NESTED, "w.1.[0].3.[1].3", "err"],
  [NESTED, "w.3", "err"],
  [NESTED, "w@2", "err"],
  [SPREAD, "w@3@[0].[1](1) > 0", "war0"],
  [SPREAD, "w@3.[0].[1](1) > 0", "err"],
  [SPREAD, "w@3@[0].[1](3) > 0", "err"],
  ["w:(sn; nil; sb)", "w@2", "ok"],
  ["w:(sn, sb)", "w.2", "ok"],
  ["w:sb[]", "w[0]", "war0"],
  ["w:sn", "w(1) > 0", "err"],
])("with %s, the condition %s is %s, and in a module an index leaves the flag alone", (read, condition, flag) => {
  expect(main(`if(${condition}){ ${module({ read })} }`).flag).toBe(flag);
  expect(main(module({ read }, `if (${condition}) nil;`)).flag).toBe(flag === "err" ? "err" : "ok");
});

test("a condition reads the variables on the borders that it guards", () => {
  const [x, y] = ["x", "y"].map((name) => module({ read: name, write: name }));
  const verdict = (text) => [main(text).flag, main(text).findings[0]?.message];
  expect(verdict(`while_t(z > 0){ ${x} }`)).toEqual([
    "err",
    expect.stringContaining('"z" is not on the west or north'),
  ]);
  expect(verdict(`if(x > 0){ ${x} }else{ ${y} }`)).toEqual(["err", '"x" is on the north border of only one branch']);
  expect(verdict(`if(x > 0){ if(true){ ${x} }else{ ${y} } }`)).toEqual([
    "war1",
    '"x" is not always on the north border',
  ]);
  expect(verdict(`if(x > 0){ ${x} % ${module({ listen: "x" })} }`)[0]).toBe("err");
  expect(verdict(`for_s(x = 0; x < 2; x++){ ${x} }`)).toEqual(["err", "the counter of for_s cannot be spatial"]);
  expect(verdict(`while_t(x@2 > x@1){ ${x} # ${y} # ${x} }`)).toEqual(["ok", undefined]);
  expect(verdict(`while_t(x@3 > 0){ ${x} # ${y} # ${x} }`)[0]).toBe("err");
});

test("equality and intersection agree with trying every short word", () => {
  const letters = { n: typeOf({ kind: "integer" }), b: typeOf({ kind: "boolean" }) };
  const { regex } = fc.letrec((tie) => ({
    regex: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      fc.constantFrom([NIL, ""], ...Object.entries(letters).map(([name, type]) => [letter(type, type), name])),
      fc.tuple(tie("regex"), tie("regex")).map(([a, b]) => [sequence([a[0], b[0]]), a[1] + b[1]]),
      fc.tuple(tie("regex"), tie("regex")).map(([a, b]) => [union([a[0], b[0]]), `(?:${a[1]}|${b[1]})`]),
      tie("regex").map(([inner, text]) => [star(inner), `(?:${text})*`]),
    ),
  }));
  const words = [""];
  for (const word of words) if (word.length < 8) words.push(`${word}n`, `${word}b`);
  const property = fc.property(regex, regex, (...pair) => {
    const [ours, theirs] = pair.map(([, text]) => new RegExp(`^${text}$`));
    const equal = words.every((word) => ours.test(word) === theirs.test(word));
    const overlap = words.some((word) => ours.test(word) && theirs.test(word));
    const flag = new Comparer(new Effort(new Source("", "program"))).borders(pair[0][0], pair[1][0]);
    expect(equal ? ["ok", "war0"] : overlap ? ["war1"] : ["err"]).toContain(flag);
  });
  fc.assert(property, { numRuns: 1000, seed: 9 });
});
