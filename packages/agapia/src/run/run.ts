import { describe, nonNegative } from "#base";
import { isList } from "#knowledge";
import type { RunOptions, Scenario, Variables } from "../scenario.ts";
import { byAxis, COMPASS } from "../syntax/axis.ts";
import { isRecord, toData } from "./data.ts";
import { type Engine, variablesOf } from "./engine.ts";
import { type Datum, Feed, given, isVacant } from "./feed.ts";
import { Grid } from "./grid.ts";
import { Meter } from "./meter.ts";
import type { Plan } from "./plan.ts";
import { keyOfSeed } from "./random.ts";
import { Stop } from "./stop.ts";
import { Walk } from "./walk.ts";

export const RUN_OPTIONS = ["west", "north", "seed", "maxCells", "maxSteps", "keep"];

/** Checks a user's border. */
export function toBorder(input: unknown, name: string): Variables[] {
  const records = toData(input, name);
  if (isList(records) && records.every(isRecord)) return records.filter((record) => Object.keys(record).length > 0);
  const found = isList(records) ? `a list with ${describe(records.find((each) => !isRecord(each)))}` : describe(input);
  throw new TypeError(`${name} must be a list of records, such as [{"x": 3}], not ${found}`);
}

const valuesOf = (data: readonly Datum[]): Variables[] => data.filter((datum) => !isVacant(datum)).map(variablesOf);

export function meterFor({ maxSteps = 100_000_000 }: RunOptions): Meter {
  return new Meter(nonNegative(maxSteps, "maxSteps"));
}

/** Runs a program on an engine. */
export async function run(plan: Plan, options: RunOptions, meter: Meter, engine: Engine): Promise<Scenario> {
  const { seed = 1, maxCells = 2_000_000, keep = Infinity } = options;
  if (!Number.isSafeInteger(seed)) throw new RangeError(`seed must be a whole number, not ${describe(seed)}`);
  const grid = new Grid(nonNegative(keep, "keep"));
  const feeds = byAxis((axis) => {
    const [name, end] = [COMPASS.input[axis], grid.ends[axis]];
    const data = toBorder(options[name] ?? [], name).map((record) => given(record, end.open()));
    return new Feed(data, end, undefined);
  });
  const walk = new Walk(plan, engine, meter, grid, nonNegative(maxCells, "maxCells"));
  try {
    const { temporal, spatial } = await walk.program(feeds, keyOfSeed(seed));
    return {
      east: valuesOf(temporal),
      south: valuesOf(spatial),
      cells: grid.cells(),
      executions: walk.executions,
      processes: walk.owners.spatial,
      steps: meter.used,
    };
  } catch (error) {
    throw error instanceof Stop ? error.placedIn(plan.checked.outline.source) : error;
  }
}
