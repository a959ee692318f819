import { expect, test } from "vitest";
import { formatNumber } from "#sim";

test("a number has four digits or all its whole ones, and an exponent only where zeros would bury them", () => {
  const numbers = [0, 0.123456, 0.000001, 1234567.8, 4.7e-32, -1.23456e-7, 1e21, Infinity];
  expect(numbers.map(formatNumber).join(" ")).toBe("0 0.1235 0.000001 1,234,568 4.7e-32 -1.235e-7 1e21 ∞");
});
