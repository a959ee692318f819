import fc from "fast-check";
import { expect, test } from "vitest";
import { RunningMean, studentQuantile } from "../src/statistics/mean.ts";
import { clopperPearson, hoeffding, robbins, runsNeeded } from "../src/statistics/proportion.ts";
import { SequentialTest } from "../src/statistics/sequential-test.ts";

/**
 * Follows every sequence of outcomes at once, up to a length. `ends(met, runs)` may give the sequence a label, which
 * ends it. The result has each label's exact probability, and the mean length.
 */
function exactly(p, length, ends) {
  const total = { runs: 0 };
  let open = new Map([[0, 1]]);
  for (let runs = 1; runs <= length; runs++) {
    const next = new Map();
    for (const [met, weight] of open) {
      total.runs += weight;
      next.set(met + 1, (next.get(met + 1) ?? 0) + weight * p);
      next.set(met, (next.get(met) ?? 0) + weight * (1 - p));
    }
    for (const [met, weight] of next) {
      const label = weight === 0 ? "impossible" : ends(met, runs);
      if (label) total[label] = (total[label] ?? 0) + weight;
      if (label) next.delete(met);
    }
    open = next;
  }
  return total;
}

const misses = ([low, high], p) => p < low || p > high;

test("the defaults take 738 runs, and half the tolerance four times as many", () => {
  expect([runsNeeded(0.05, 0.05), runsNeeded(0.025, 0.05), runsNeeded(0.01, 0.01)]).toEqual([738, 2952, 26_492]);
});

test.each([0.001, 0.1, 0.37, 0.5, 0.9])("each bound misses a probability of %f at most as often as it says", (p) => {
  for (const bound of [hoeffding, clopperPearson]) {
    const { wrong = 0 } = exactly(p, 60, (met, runs) => runs === 60 && misses(bound(met, runs, 0.1), p) && "wrong");
    expect(wrong).toBeLessThanOrEqual(0.1);
  }
  const { wrong = 0 } = exactly(p, 80, (met, runs) => misses(robbins(met, runs, 0.1), p) && "wrong");
  expect(wrong).toBeLessThanOrEqual(0.1);
});

test("an interval for a fixed number of runs would not survive a look after every run", () => {
  const { wrong } = exactly(0.5, 80, (met, runs) => misses(clopperPearson(met, runs, 0.1), 0.5) && "wrong");
  expect(wrong).toBeGreaterThan(0.2);
});

test("the bounds have their closed forms where there are any", () => {
  expect(clopperPearson(0, 30, 0.05)).toEqual([0, expect.closeTo(1 - 0.025 ** (1 / 30), 12)]);
  expect(clopperPearson(1, 2, 0.05)).toEqual([1 - 0.975 ** 0.5, 0.975 ** 0.5].map((end) => expect.closeTo(end, 12)));
  expect(robbins(27, 27, 0.05)).toEqual([expect.closeTo((0.05 / 28) ** (1 / 27), 12), 1]);
  expect(clopperPearson(500_000, 1_000_000, 0.05)[0]).toBeCloseTo(0.5 - 1.96 * 0.0005, 5);
});

function sequentially(threshold, epsilon, error, p) {
  return exactly(p, 400, (met, runs) => {
    const wald = new SequentialTest(threshold, epsilon, error);
    for (let run = 0; run < runs; run++) wald.add(run < met);
    return wald.verdict === "undecided" ? undefined : wald.verdict;
  });
}

test.each([
  [0.9, 0.05, 0.05],
  [0.5, 0.1, 0.2],
  [0.3, 0.1, 0.01],
  [0.98, 0.05, 0.05],
  [0.03, 0.05, 0.05],
])("a test of %f ± %f errs with probability at most %f at either edge", (threshold, epsilon, error) => {
  const above = sequentially(threshold, epsilon, error, Math.min(1, threshold + epsilon));
  const below = sequentially(threshold, epsilon, error, Math.max(0, threshold - epsilon));
  expect(Math.min(above.holds, below.fails)).toBeGreaterThanOrEqual(1 - error);
  expect(Math.max(above.runs, below.runs)).toBeLessThan(runsNeeded(epsilon, error) / 2);
});

test("Student's quantiles are those of the tables", () => {
  const table = { 1: 12.706, 2: 4.303, 3: 3.182, 10: 2.228, 29: 2.045, 120: 1.98, 10000000: 1.96 };
  for (const [freedom, t] of Object.entries(table)) expect(studentQuantile(Number(freedom), 0.05)).toBeCloseTo(t, 3);
  expect(studentQuantile(5, 0.01)).toBeCloseTo(4.032, 3);
});

test("a running mean agrees with the plain formula, even far from zero", () => {
  const property = fc.property(fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 2 }), (values) => {
    const running = new RunningMean();
    for (const value of values) running.add(1e9 + value);
    const n = values.length;
    const mean = values.reduce((a, b) => a + b) / n;
    const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (n - 1);
    const margin = studentQuantile(n - 1, 0.05) * Math.sqrt(variance / n);
    expect(running.summary(0.05).interval).toEqual([-margin, margin].map((end) => expect.closeTo(1e9 + mean + end, 3)));
  });
  fc.assert(property, { seed: 1 });
});
