import { describe } from "#base";
import { checkReading, TABLE_OPTIONS, type TableOptions } from "#formats";

/** What settles a file of tracks that can be read in more than one way. Each is also a flag of `scel tracks`. */
export interface TrackOptions extends TableOptions {
  readonly format?: "table" | "ns2" | "bonnmotion" | "bonnmotion-3d" | "gpx" | undefined;
  /** The milliseconds from one point or frame to the next, in a track that has no times. */
  readonly interval?: number | undefined;
  /** The unit of a table's times, if they are numbers. The default is the one in the column's name, or else seconds. */
  readonly timeUnit?: "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | undefined;
  /** Whether the day or the month comes first in a date such as 01/02/2024. */
  readonly dates?: "dmy" | "mdy" | undefined;
  /** Says that positions are longitudes and latitudes, and gives the unit to measure them in. The default is metres. */
  readonly geo?: "m" | "km" | "degrees" | undefined;
}

/** Tracks cannot be read as they were described. A fault at a place in a file is a `ParseError` instead. */
export class TrackError extends Error {
  override readonly name = "TrackError";
}

const CHOICES = [
  ["format", ["table", "ns2", "bonnmotion", "bonnmotion-3d", "gpx"]],
  ["decimal", ["point", "comma"]],
  ["timeUnit", ["ns", "us", "ms", "s", "min", "h", "d"]],
  ["dates", ["dmy", "mdy"]],
  ["geo", ["m", "km", "degrees"]],
] as const;

export const TRACK_OPTIONS = [...TABLE_OPTIONS, "interval", ...CHOICES.map(([name]) => name)];

/** How a message about a track without times ends. */
export const PASS_INTERVAL =
  "pass --interval with the time from one point to the next, as in --interval 1s (from code, { interval: 1000 })";

/** Checks the options at the border. They may come straight from flags. */
export function checkTrackOptions(options: TrackOptions): void {
  checkReading(options, CHOICES, "a track's", TrackError);
  const { interval = 1 } = options;
  if (typeof interval !== "number" || !(interval > 0 && interval < Infinity))
    throw new TrackError(`a track's interval must be a number of milliseconds above 0, not ${describe(interval)}`);
}
