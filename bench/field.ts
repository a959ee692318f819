import type { FieldRun, Workload } from "./field-run.ts";
import { ensure, type Finding, ratioOf, whole } from "./measure.ts";
import { printedBy } from "./standalone.ts";

const NAMES: Record<Workload, string> = {
  gradient: "gradient",
  composite: "gradient, collection and broadcast",
  restless: "the same, with values that change every round",
};
/** From a cold start, and long enough for the results to settle, so that the two evaluators can be compared. */
const DURATION = 90_000;

function run(plainly: boolean, workload: Workload, size: number): FieldRun {
  const env = { FIELD_RUN: JSON.stringify([plainly, workload, size, DURATION]) };
  return printedBy(new URL("field-run.ts", import.meta.url), env);
}

export async function* field(): AsyncIterable<Finding> {
  for (const size of [1000, 10_000]) {
    for (const workload of ["gradient", "composite", "restless"] as const) {
      const [ours, plain] = [run(false, workload, size), run(true, workload, size)];
      ensure(
        Math.abs(ours.checksum / plain.checksum - 1) < 1e-6,
        `equal results, not ${ours.checksum} and ${plain.checksum}`,
      );
      const least = size === 10_000 && workload !== "restless" ? 2 : undefined;
      yield ratioOf(`${whole(size)} devices: ${NAMES[workload]}`, ours.rate, plain.rate, least);
    }
  }
  for (const workload of ["gradient", "composite"] as const) {
    const { rate, peak } = run(false, workload, 100_000);
    const name = `100,000 devices: ${NAMES[workload]}, peak resident`;
    yield {
      name,
      figure: `${whole(peak)} MB`,
      target: "< 700",
      met: peak < 700,
      detail: `${whole(rate)} rounds a second`,
    };
  }
}
