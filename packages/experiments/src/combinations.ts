import { describe, LimitError, suggest } from "#base";
import { checkRecord, type Scenario, ScenarioError } from "#sim";
import type { Settings } from "./options.ts";
import type { Job } from "./running/job.ts";
import type { Combination } from "./sweep-row.ts";

const MOST_COMBINATIONS = 10_000;

/** Whether varying this name varies the radio range, which it does unless the scenario has a parameter of that name. */
export function isRadioRange({ params = {} }: Scenario, name: string): boolean {
  return name === "range" && !Object.hasOwn(params, name);
}

/** The default of what a sweep can vary, whose type its values must have. */
export function variableOf(scenario: Scenario, name: string): unknown {
  const variables = { range: Infinity, ...scenario.params };
  if (Object.hasOwn(variables, name)) return Reflect.get(variables, name);
  throw new ScenarioError(`unknown parameter "${name}"${suggest(name, Object.keys(variables))}`);
}

function valuesOf(scenario: Scenario, { params, range }: Settings, name: string, values: unknown): readonly unknown[] {
  variableOf(scenario, name);
  if (!Array.isArray(values) || values.length === 0)
    throw new TypeError(`vary.${name} must be a list of at least one value, not ${describe(values)}`);
  if (Object.hasOwn(params, name) || (name === "range" && range !== null))
    throw new ScenarioError(`"${name}" is both varied and set`);
  return values;
}

/** Every combination of the values, with the last name changing fastest. */
export function combinationsOf(scenario: Scenario, settings: Settings, vary: object): Combination[] {
  checkRecord(vary, "vary");
  let combinations: Combination[] = [{}];
  for (const [name, given] of Object.entries(vary)) {
    const values = valuesOf(scenario, settings, name, given);
    if (combinations.length * values.length > MOST_COMBINATIONS)
      throw new LimitError(`a sweep has at most ${MOST_COMBINATIONS} combinations`);
    combinations = combinations.flatMap((earlier) => values.map((value) => ({ ...earlier, [name]: value })));
  }
  return combinations;
}

/** The job of a combination, but for its seed. */
export function jobOf(scenario: Scenario, settings: Settings, combination: Combination): Omit<Job, "seed"> {
  const { until, params, range } = settings;
  const { range: radio = range, ...others } = combination;
  if (!isRadioRange(scenario, "range")) return { until, params: { ...params, ...combination }, range, watch: null };
  if (radio === null || (typeof radio === "number" && radio >= 0))
    return { until, params: { ...params, ...others }, range: radio, watch: null };
  throw new ScenarioError(`the range must be a number of at least 0, not ${describe(radio)}`);
}
