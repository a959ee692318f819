import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checker, ProtocolError, schema as s } from "#base";

const SHAPE = s.tagged("kind", { disc: { radius: s.number }, box: { width: s.count, label: s.optional(s.text) } });

function accepts(check, input) {
  try {
    check(input);
    return true;
  } catch (error) {
    if (error instanceof ProtocolError) return false;
    throw error;
  }
}

describe.each([
  ["at the top", SHAPE, (shape) => shape, "input"],
  ["in a record", s.record({ shape: SHAPE }), (shape) => ({ shape }), "input/shape"],
  ["in an optional field", s.record({ shape: s.optional(SHAPE) }), (shape) => ({ shape }), "input/shape"],
  ["in a list", s.list(SHAPE), (shape) => [{ kind: "disc", radius: 1 }, shape], "input/1"],
  ["in a map", s.mapOf(SHAPE), (shape) => ({ a: shape }), "input/a"],
  ["as an alternative", s.either(SHAPE, s.nothing), (shape) => shape, "input"],
  [
    "in another union",
    s.tagged("type", { draw: { shape: SHAPE } }),
    (shape) => ({ type: "draw", shape }),
    "input/shape",
  ],
])("a tagged union %s", (_, schema, wrap, place) => {
  const check = checker(schema, "input");

  test.each([
    { kind: "disc", radius: 0.5 },
    { kind: "box", width: 2 },
    { kind: "box", width: 2, radius: "unknown" },
  ])("accepts %j", (shape) => {
    expect(check(wrap(shape))).toEqual(wrap(shape));
  });

  test.each([
    [{ kind: "disc", radius: "1" }, "/radius must be number"],
    [{ kind: "box", width: 2, label: 7 }, "/label must be string"],
    [{ kind: "box", radius: 1 }, " must have required property 'width'"],
    [{ kind: "star" }, "/kind must be equal to one of the allowed values"],
    [{ radius: 1 }, " must have required property 'kind'"],
    ["disc", " must be object"],
  ])("refuses %j, and names the fault first", (shape, fault) => {
    expect(() => check(wrap(shape))).toThrow(new RegExp(`^${place}${fault}(,|$)`));
  });
});

test("an error names the fault of the tag's case, and nothing else", () => {
  const check = checker(s.list(SHAPE), "shapes");
  expect(() => check([{ kind: "box", width: -1 }])).toThrow(new ProtocolError("shapes/0/width must be >= 0"));
});

test("a union's JSON Schema, in a strict validator, accepts what its cases accept when compiled one by one", () => {
  const [whole, byCase] = [new Ajv({ strict: true }).compile(SHAPE.json), checker(SHAPE, "shape")];
  const field = fc.constantFrom(2, 0.5, -1, "a", null);
  const fields = { kind: fc.constantFrom("disc", "box", "star", 1), radius: field, width: field, label: field };
  const input = fc.oneof({ arbitrary: fc.record(fields, { requiredKeys: [] }), weight: 4 }, fc.jsonValue());
  fc.assert(
    fc.property(input, (shape) => {
      expect(whole(shape)).toBe(accepts(byCase, shape));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
