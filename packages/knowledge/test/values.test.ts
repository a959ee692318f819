import fc from "fast-check";
import { Agent, agent, createRuntime, InvalidValueError, LimitError, parseTemplate, where } from "scel";
import { formatTuple } from "scel/knowledge";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "#base";
import { encodeValue, equal, expose, hashValue, snapshotTuple } from "#knowledge";
import { value } from "./arbitraries.ts";

const copy = (tuple, limits = DEFAULT_LIMITS) => snapshotTuple(tuple, "tuple", limits);
const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);
const walker = agent("walker", () => {});

test.each([
  [[Number.NaN], "tuple[0] is NaN"],
  [["a", undefined], "tuple[1] is undefined"],
  [[{ at: [0, new Date()] }], "tuple[0].at[1] is a Date"],
  [[{ "odd key": 1n }], 'tuple[0]["odd key"] is a bigint'],
  [[new Map()], "tuple[0] is a Map"],
  [[new Float32Array(1)], "tuple[0] is a Float32Array"],
  [[Number], "tuple[0] is the function Number"],
  [[new Array(2)], "tuple[0][0] is undefined"],
  ["text", 'tuple must be an array of values, not "text"'],
])("what is not a value is refused by the name of its field: %#", (tuple, message) => {
  expect(() => copy(tuple)).toThrow(InvalidValueError);
  expect(() => copy(tuple)).toThrow(message);
});

test("a value that contains itself is invalid, and one that is only shared is not", () => {
  const loop = { self: [] };
  loop.self.push(loop);
  expect(() => copy([loop])).toThrow(new InvalidValueError("tuple[0].self[0] contains itself, and a value cannot"));
  const shared = [1];
  expect(copy([shared, shared])).toEqual([[1], [1]]);
});

test("64 levels of nesting pass and 65 do not", () => {
  expect(copy([nested(64)])).toEqual([nested(64)]);
  expect(() => copy([nested(65)])).toThrow(LimitError);
});

test("the size limit is that of the encoded tuple, to the byte", () => {
  const limits = { ...DEFAULT_LIMITS, tupleBytes: 300 };
  fc.assert(
    fc.property(fc.array(value, { maxLength: 12 }), (tuple) => {
      const size = Buffer.byteLength(JSON.stringify(encodeValue(copy(tuple))));
      if (size > 300) expect(() => copy(tuple, limits)).toThrow(LimitError);
      else expect(equal(copy(tuple, limits), copy(tuple))).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a value that explodes through sharing is refused before it is copied", () => {
  let bomb = [0];
  for (let i = 0; i < 60; i++) bomb = [bomb, bomb];
  expect(() => copy([bomb])).toThrow(/more than 524288 bytes/);
  expect(() => copy(new Array(2 ** 31))).toThrow(InvalidValueError);
});

test("a snapshot is frozen throughout, and shares no bytes with its source or its readers", () => {
  const bytes = Buffer.from([1, 2]);
  const stored = copy([{ list: [1], bytes }, walker(bytes)]);
  bytes[0] = 9;
  expose(stored)[0].bytes[1] = 9;
  expose(stored)[1].args[0][1] = 9;
  expect(formatTuple(stored)).toBe('({bytes: bytes("AQI="), list: [1]}, agent("walker", bytes("AQI=")))');
  expect(() => stored[0].list.push(2)).toThrow(TypeError);
});

test("a key named __proto__ is a key like any other", () => {
  const [object] = copy([JSON.parse('{"__proto__": {"admin": true}}')]);
  expect(Object.keys(object)).toEqual(["__proto__"]);
  expect(object.admin).toBeUndefined();
});

test("equality is by content", () => {
  expect(equal({ a: 1, b: [2] }, { b: [2], a: 1 })).toBe(true);
  expect(equal(walker(1), new Agent("walker", [1]))).toBe(true);
  expect(equal(where`a == ${1}`, where`(a)==1`)).toBe(true);
  expect(Object.is(copy([-0])[0], 0)).toBe(true);
  for (const [a, b] of [
    [1, "1"],
    [[], {}],
    [[1], Uint8Array.of(1)],
    [walker(1), walker(2)],
    [{ a: null }, { b: null }],
  ]) {
    expect(equal(a, b)).toBe(false);
  }
});

test("every tuple reads back from its text, with the same hash", () => {
  fc.assert(
    fc.property(fc.array(value), (input) => {
      const tuple = copy(input);
      const back = parseTemplate(formatTuple(tuple));
      expect(equal(back, tuple)).toBe(true);
      expect(hashValue(back)).toBe(hashValue(tuple));
    }),
    { seed: 2, numRuns: 500 },
  );
});

test("an optional field that is undefined is left out", async () => {
  const runtime = await createRuntime();
  const shop = runtime.component({ id: "shop", tuples: [["order", { id: 1, note: undefined }]] });
  expect(await shop.get(["order", { id: 1, tag: undefined }])).toStrictEqual(["order", { id: 1 }]);
  await runtime.close();
});
