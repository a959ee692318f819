import { expect, test } from "vitest";
import { Palette } from "../dashboard/map/palette.ts";

test("the map tells many values apart, even after others have used up its first colours", () => {
  const palette = new Palette("leader");
  const leaders = (from) => Array.from({ length: 20 }, (_, i) => `${from + i}`);
  for (const from of [0, 100]) palette.learn(leaders(from).map((shade) => ({ shade })));
  expect(new Set(leaders(100).map((shade) => palette.colorOf(shade))).size).toBeGreaterThan(12);
});
