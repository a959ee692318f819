import type { Point } from "scel";

/** The values that jRESP uses, which has no intruders. Distances are in one arbitrary unit, and a full battery holds 1. */
export const DEFAULTS = {
  robots: 50,
  /** The side of the square arena. */
  size: 500,
  /** Distance a second. */
  speed: 1,
  /** The centres of the targets of task 1 and task 2. */
  target1: [105, 230] as Point,
  target2: [355, 230] as Point,
  radius: 20,
  range: 100,
  /** Charge lost a second. */
  drain: 0.0001,
  /** The charge below which a robot gives up. */
  low: 0.1,
  /** Milliseconds between control steps, and between the sensors' readings. */
  period: 10_000,
  /** Further robots, which try to read the targets' locations and to plant false ones. */
  intruders: 0,
  /** Whether the robots guard themselves against intruders with a policy. */
  guarded: true,
};

export type Params = typeof DEFAULTS;

export function check(params: Params): void {
  const require = (name: keyof Params, holds: boolean, wanted: string): void => {
    if (!holds) throw new RangeError(`parameter "${name}" must be ${wanted}, not ${JSON.stringify(params[name])}`);
  };
  require("robots", Number.isInteger(params.robots) && params.robots > 0, "a whole number above 0");
  require("intruders", Number.isInteger(params.intruders) && params.intruders >= 0, "a whole number of at least 0");
  require("range", params.range >= 0, "at least 0");
  for (const name of ["size", "period"] as const) require(name, params[name] > 0 && params[name] < Infinity, "above 0");
  for (const name of ["speed", "radius", "drain", "low"] as const)
    require(name, params[name] >= 0 && params[name] < Infinity, "at least 0");
  for (const name of ["target1", "target2"] as const) {
    require(name, params[name].length === 2 && params[name].every(Number.isFinite), "[x, y]");
  }
}
