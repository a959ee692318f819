import { draftTracks } from "./load-tracks.ts";
import type { TrackOptions } from "./options.ts";

type Range = [least: number, most: number];

/** A file of tracks in figures. Times are milliseconds. */
interface TrackSurvey {
  readonly tracks: number;
  readonly points: number;
  /** From the first point of any track to the last. */
  readonly duration: number;
  readonly start: number;
  readonly end: number;
  readonly ids: readonly string[];
  /** One range for each axis. */
  readonly bounds: readonly Range[];
  /** How the file was read. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const widened = ([least, most]: Range, value: number): Range => [Math.min(least, value), Math.max(most, value)];

export function surveyTracks(path: string, options: TrackOptions): TrackSurvey {
  const draft = draftTracks(path, options);
  const tracks = draft.finish();
  const all = tracks.flatMap(({ points }) => points);
  const rangeOf = (values: readonly number[]): Range => values.reduce(widened, [Infinity, -Infinity]);
  const [start, end] = rangeOf(all.map(({ time }) => time));
  return {
    tracks: tracks.length,
    points: all.length,
    duration: Math.round((end - start) * 1e6) / 1e6,
    start,
    end,
    ids: tracks.map(({ id }) => id),
    bounds: (all[0]?.position ?? []).map((_, axis) => rangeOf(all.map(({ position }) => position[axis] ?? 0))),
    notes: draft.notes,
    warnings: draft.file.warnings.map(({ message }) => message),
  };
}
