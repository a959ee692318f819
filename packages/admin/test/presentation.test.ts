import { expect, test } from "vitest";
import { Palette } from "../dashboard/map/palette.ts";
import { valueText } from "../src/words/value-text.ts";

test("rounding a value for the eye drops only digits after the point", () => {
  expect(valueText([0.123456, 12.3456, 12_345.6, -98_765.4, 1_234_567, 1.23456e-9], 4)).toBe(
    "[0.1235, 12.35, 12346, -98765, 1234567, 1.235e-9]",
  );
  expect(valueText(12_345.678)).toBe("12345.678");
});

test("the map tells many values apart, even after others have used up its first colours", () => {
  const palette = new Palette("leader");
  const leaders = (from) => Array.from({ length: 20 }, (_, i) => `${from + i}`);
  for (const from of [0, 100]) palette.learn(leaders(from).map((shade) => ({ shade })));
  expect(new Set(leaders(100).map((shade) => palette.colorOf(shade))).size).toBeGreaterThan(12);
});
