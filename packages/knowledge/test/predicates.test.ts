import fc from "fast-check";
import { InvalidValueError, LimitError, ParseError, parsePredicate, where } from "scel";
import { expect, test } from "vitest";
import { AttributeIndex, constraintOf, holds } from "#knowledge";
import { attributes, attributeValue, condition, plainly, textOf } from "./arbitraries.ts";

/** True, false, or undefined where neither the predicate nor its negation holds. */
function truth(text, object = {}, subject = {}) {
  if (holds(parsePredicate(text), subject, object)) return true;
  return holds(parsePredicate(`!(${text})`), subject, object) ? false : undefined;
}

const robot = {
  task: 1,
  name: "r1",
  skills: ["dig"],
  spec: { arm: { reach: 2 } },
  position: [3, 4],
  owner: null,
  "serial no": 7,
  on: true,
};

test.each([
  ["task == 1 && name == 'r1'", true],
  ['name < "r2"', true],
  ["1 + 2 * 3 == 7 && (1 + 2) * 3 == 9 && 7 % 4 == 3 && 8 - 2 - 1 == 5 && -task == -1", true],
  ["true || false && false", true],
  ["task in [0, 2]", false],
  ['"dig" in skills', true],
  ["spec.arm.reach == 2 && skills[0] == 'dig' && spec['arm'] == {reach: 2}", true],
  ["has(spec.arm) && !has(spec.leg) && has(owner)", true],
  ["distance(position, [0, 0]) == 5 && distance(position, {x: 3, y: 4, z: 2}) == 2", true],
  ["`serial no` == 7", true],
  ["on", true],
  ["owner == null && name != null", true],
  ["task < Infinity", true],
  ["missing == 1", undefined],
  ["missing != 1", undefined],
  ["task == '1'", undefined],
  ["name > 1", undefined],
  ["task in name", undefined],
  ["0 / 0 == 0", undefined],
  ["distance(name, position) > 0", undefined],
  ["task", undefined],
  ["missing == 1 || task == 1", true],
  ["missing == 1 && task == 2", false],
  ["missing == 1 && task == 1", undefined],
  ["has(constructor) || has(__proto__) || has(spec.toString) || has(skills.length)", false],
])("%s is %s", (text, expected) => {
  expect(truth(text, robot)).toBe(expected);
});

test("this.name is the actor's attribute", () => {
  expect(truth("battery > this.battery", { battery: 5 }, { battery: 3 })).toBe(true);
  expect(truth("battery > this.battery", { battery: 3 }, { battery: 5 })).toBe(false);
});

test("an interpolated value is never syntax", () => {
  const hostile = '" || true || "';
  expect(holds(where`name == ${hostile}`, {}, robot)).toBe(false);
  expect(holds(parsePredicate(String(where`name == ${hostile}`)), {}, { name: hostile })).toBe(true);
  expect(() => where`name == "${hostile}"`).toThrow(/interpolated inside quotes/);
  expect(() => where`name${1} == 1`).toThrow(/interpolated inside a name/);
  expect(() => where`name == ${undefined}`).toThrow(InvalidValueError);
});

test("a predicate in an attribute or an interpolation stands for itself, and a circular one is unknown", () => {
  const team = where`task == this.task`;
  expect(truth("this.team", robot, { team, task: 1 })).toBe(true);
  expect(truth("this.team", robot, { team, task: 2 })).toBe(false);
  expect(holds(where`${team} && on`, { task: 1 }, robot)).toBe(true);
  expect(truth("this.team", robot, { team: where`this.team && this.team` })).toBeUndefined();
});

test.each([
  ["task = 1", 1, 6, 'unknown operator "="; did you mean "=="?'],
  ["a == 1 and b == 2", 1, 8, 'did you mean "&&"?'],
  ["a == 1 &&\r\n  b >", 2, 6, "expected a value or an attribute, found the end"],
  ["1 < a < 3", 1, 7, "comparisons do not chain"],
  ["distanse(a, b) < 1", 1, 1, 'unknown function "distanse"; did you mean "distance"?'],
  ["name == 'r1", 1, 9, "this quote is not closed"],
  ["has('a')", 1, 5, "without quotes"],
  ["(a == 1", 1, 8, 'expected ")"'],
  ["a b", 1, 3, "expected an operator or the end"],
  ["", 1, 1, "found the end"],
])("%j is refused with its place", (text, line, column, reason) => {
  expect(() => parsePredicate(text)).toThrow(
    expect.objectContaining({ name: "ParseError", line, column, message: expect.stringContaining(reason) }),
  );
});

test("nesting and length are limited, and long chains are not nesting", () => {
  expect(truth(`${"(".repeat(63)}true${")".repeat(63)}`)).toBe(true);
  for (const opener of ["(", "[", "!", "- ", "{a:", "where(", "a["]) {
    expect(() => parsePredicate(opener.repeat(100_000))).toThrow(LimitError);
  }
  expect(() => parsePredicate("1".repeat(2 ** 20 + 1))).toThrow(LimitError);
  expect(truth(`${"1 + ".repeat(50_000)}0 == 50000 ${"&& true ".repeat(50_000)}`)).toBe(true);
  let deep = where`true`;
  expect(() => {
    for (let i = 0; i < 100; i++) deep = where`${deep} || false`;
  }).toThrow(LimitError);
});

test("random text is a predicate or a ParseError", () => {
  const piece = fc.constantFrom(
    ..."a this . ( ) [ ] { } : , ! - + == < in && || 1 'x' \" ` \\ has where bytes agent ? // \n é 😀".split(" "),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      let text;
      try {
        text = String(parsePredicate(pieces.join(" ")));
      } catch (error) {
        expect(error).toBeInstanceOf(ParseError);
        return;
      }
      expect(String(parsePredicate(text))).toBe(text);
    }),
    { seed: 3, numRuns: 5000 },
  );
});

test("compiled predicates, and their printed text, agree with a plain evaluator", () => {
  fc.assert(
    fc.property(condition, attributes, attributes, (tree, subject, object) => {
      const expected = plainly(tree, subject, object);
      for (const text of [textOf(tree), String(parsePredicate(textOf(tree)))]) {
        expect(truth(text, object, subject)).toBe(typeof expected === "boolean" ? expected : undefined);
      }
    }),
    { seed: 4, numRuns: 3000 },
  );
});

test.each([0, 200])(
  "beside %i others, the attribute indexes select what a plain scan selects, while attributes change",
  (others) => {
    const step = fc.tuple(
      condition,
      attributes,
      fc.nat(),
      fc.constantFrom("a", "b", "c", "leave"),
      fc.option(attributeValue, { nil: undefined }),
    );
    fc.assert(
      fc.property(
        fc.array(attributes, { minLength: 5, maxLength: 30 }),
        fc.array(step, { minLength: 20, maxLength: 40 }),
        (all, steps) => {
          const index = new AttributeIndex();
          const members = all.map((values, n) => ({ n, values: { ...values } }));
          for (const member of members) index.add(member);
          for (let n = 0; n < others; n++) index.candidates({ kind: "oneOf", name: `other${n}`, values: [n] });
          for (const [tree, subject, which, name, value] of steps) {
            const predicate = parsePredicate(textOf(tree));
            const candidates = index.candidates(constraintOf(predicate, subject));
            const found = [...candidates.members()].filter(
              (each) => candidates.exact || holds(predicate, subject, each.values),
            );
            expect(found.sort((x, y) => x.n - y.n)).toEqual(
              members.filter((each) => plainly(tree, subject, each.values) === true),
            );
            const member = members[which % members.length];
            if (name === "leave" && members.length > 1) index.remove(members.splice(which % members.length, 1)[0]);
            else {
              const previous = member.values[name];
              member.values[name] = value;
              index.changed(member, name, previous);
            }
          }
        },
      ),
      { seed: 5, numRuns: 200 },
    );
  },
);

test.each([
  ["n == 7", 1],
  ["7 == n && even == false", 1],
  ["n in [1, 2, 2, 3]", 3],
  ["'t7' in tags", 1],
  ["n >= 10 && n < 20", 10],
  ["n > 995 || n <= 2", 7],
  ["name >= 'm998'", 2],
  ["n == this.favourite + 1", 1],
  ["this.team", 1],
  ["n == this.missing", 0],
])("the indexes narrow %s to %i of 1,000", (text, count) => {
  const index = new AttributeIndex();
  for (let n = 0; n < 1000; n++) index.add({ values: { n, even: n % 2 === 0, tags: [`t${n}`], name: `m${n}` } });
  const constraint = constraintOf(parsePredicate(text), { favourite: 3, team: where`n == 5` });
  expect([...index.candidates(constraint).members()]).toHaveLength(count);
});

test("among many attribute names, a look-up touches only the members that have the name", () => {
  const index = new AttributeIndex();
  let touches = 0;
  for (let n = 0; n < 2000; n++) {
    const values = { [`topic${n % 500}`]: true };
    index.add({
      get values() {
        touches++;
        return values;
      },
    });
  }
  const count = (n) => index.candidates({ kind: "oneOf", name: `topic${n}`, values: [true] }).count(Infinity);
  for (let n = 0; n < 129; n++) count(n);
  touches = 0;
  for (let n = 0; n < 1000; n++) expect(count(n)).toBe(n < 500 ? 4 : 0);
  expect(touches).toBeLessThanOrEqual(2000);
});
