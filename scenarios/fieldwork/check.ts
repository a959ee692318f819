/** Refuses parameters that are not finite, or are below a least value. */
export function atLeast(least: number, params: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(params)) {
    if (!(value >= least && value < Infinity))
      throw new RangeError(`parameter "${name}" must be at least ${least}, not ${value}`);
  }
}

/** Refuses parameters that lie outside an interval. */
export function between(least: number, most: number, params: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(params)) {
    if (!(value >= least && value <= most))
      throw new RangeError(`parameter "${name}" must be from ${least} to ${most}, not ${value}`);
  }
}
