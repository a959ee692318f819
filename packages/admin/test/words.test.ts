import fc from "fast-check";
import { sacpl } from "scel/policy";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { describeEvent, tupleText, valueText } from "#admin";
import { DEFAULT_LIMITS } from "#base";
import { follow } from "#inspection";
import { parseTemplate, snapshotTuple } from "#knowledge";
import { encodeTuple } from "#protocol";
import { value } from "../../knowledge/test/arbitraries.ts";

const tuples = fc.array(value, { maxLength: 4 }).map((fields) => snapshotTuple(fields, "tuple", DEFAULT_LIMITS));

test("what the dashboard and the commands print of a tuple can be typed back in", () => {
  const property = fc.property(tuples, (tuple) => {
    expect(encodeTuple(parseTemplate(tupleText(encodeTuple(tuple))))).toEqual(encodeTuple(tuple));
  });
  fc.assert(property, { seed: 1 });
});

test("any tuple comes through an event as it is encoded everywhere, and through a denial as text", async () => {
  const sim = createSimulation();
  const policy = sacpl`<permit; target: {}> d-o <deny; target: { equal(action, put) }>`;
  const [open, shut] = [sim.component({ id: "open" }), sim.component({ id: "shut", policy })];
  const events = [];
  follow(sim.cores[0], {}, { wants: () => true, push: (event) => events.push(event) });
  const property = fc.asyncProperty(tuples, async (tuple) => {
    await open.put(tuple);
    await shut.put(tuple).catch(() => {});
    const [action, denial] = events.splice(0);
    expect([action.tuple, encodeTuple(parseTemplate(denial.asked))]).toEqual([encodeTuple(tuple), encodeTuple(tuple)]);
  });
  await fc.assert(property, { seed: 1 });
});

test("rounding a value for the eye drops only digits after the point", () => {
  expect(valueText([0.123456, 12.3456, 12_345.6, -98_765.4, 1_234_567, 1.23456e-9], 4)).toBe(
    "[0.1235, 12.35, 12346, -98765, 1234567, 1.235e-9]",
  );
  expect(valueText(12_345.678)).toBe("12345.678");
});

test("an event of an unknown type is told by its fields", () => {
  expect(describeEvent({ type: "match", time: 0, line: 3, slots: { a: "n1" } })).toBe('line: 3, slots: {a: "n1"}');
});
