import { Agent, Any, agent, hole, InvalidValueError, ParseError, Predicate, parseTemplate, where } from "scel";
import { formatTemplate, matches } from "scel/knowledge";
import { expect, test } from "vitest";

// The facts that jSpace's own tests of matching expect.
test.each([
  ["equal values match", [1, 2, 3], [1, 2, 3], true],
  ["values and holes mix", [1, Number, 3], [1, 2, 3], true],
  ["a prefix does not match", [1, 2, 3], [1, 2], false],
  ["another value does not match", [1], [2], false],
  ["a number's hole takes a number", [Number], [1], true],
  ["a number's hole refuses digits", [Number], ["1"], false],
  ["lists compare by content", [[1]], [[1]], true],
  ["empty lists are equal", [[]], [[]], true],
])("%s", (_name, template, tuple, expected) => {
  expect(matches(template, tuple)).toBe(expected);
});

test("each hole takes its own kind and no other", () => {
  const holes = [Number, String, Boolean, Array, Object, Uint8Array, Agent, Predicate];
  const values = [1, "s", true, [], {}, Uint8Array.of(1), agent("a", () => {})(), where`a`, null];
  for (const [i, each] of holes.entries()) {
    expect(values.filter((value) => matches([each], [value]))).toEqual([values[i]]);
  }
  expect(values.filter((value) => matches([Any], [value]) && matches([hole()], [value]))).toEqual(values);
});

test("holes stand only at the top level", () => {
  expect(() => matches(["at", [Number, 1]], [])).toThrow(
    new InvalidValueError("template[1] has a hole inside it; holes stand only at the top level"),
  );
  expect(() => matches([{ x: Any }], [])).toThrow(/only at the top level/);
  expect(() => matches(["at", Date], [])).toThrow("template[1] is the function Date");
});

test("a template reads from text and prints back", () => {
  const template = parseTemplate(`("at", ?x, ?y:number, -1.5, 'q', [1, {a: null}], ?:Agent,)`);
  expect(formatTemplate(template)).toBe('("at", ?, ?:number, -1.5, "q", [1, {a: null}], ?:agent)');
  expect(formatTemplate(parseTemplate("()"))).toBe("()");
});

test.each([
  ['("at", ?x:numbr)', 'template:1:11: unknown type "numbr"; did you mean "number"?'],
  ["(at, ?x)", 'template:1:2: a template has no names; write "at" for a string, or ?at for a hole'],
  ['("at", [?x])', 'template:1:9: expected a value or an attribute, found "?"'],
  ['("at"', 'template:1:6: expected "," or ")", found the end'],
  ['"at"', "template:1:1: expected a template"],
  ["(1) 2", "template:1:5: expected the end"],
])("the faulty template %s is refused with its place", (text, message) => {
  expect(() => parseTemplate(text)).toThrow(ParseError);
  expect(() => parseTemplate(text)).toThrow(message);
});
