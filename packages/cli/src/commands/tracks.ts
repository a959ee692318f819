import { formatNumber } from "#sim";
import { surveyTracks, type TrackOptions } from "#world";
import { duration, optional, wholeNumber } from "../flags.ts";
import { formatBounds } from "../format-bounds.ts";
import type { Output } from "../output.ts";
import { columns } from "../terminal-text.ts";

/** The choices among these are still unchecked text. */
interface Flags extends Omit<TrackOptions, "skip" | "interval"> {
  readonly skip?: string;
  readonly interval?: string;
}

const MOST_IDS_SHOWN = 8;

const seconds = (time: number): string => `${formatNumber(time / 1000)} s`;

export function tracks(file: string, flags: Flags, output: Output): void {
  const found = surveyTracks(file, {
    ...flags,
    skip: optional(flags.skip, (text) => wholeNumber("--skip", text)),
    interval: optional(flags.interval, (text) => duration("--interval", text)),
  });
  const { ids } = found;
  output.result({ file, ...found }, () => [
    file,
    ...columns([
      ["tracks", formatNumber(found.tracks)],
      ["ids", `${ids.slice(0, MOST_IDS_SHOWN).join(", ")}${ids.length > MOST_IDS_SHOWN ? ", …" : ""}`],
      ["points", formatNumber(found.points)],
      ["duration", `${seconds(found.duration)}, from ${seconds(found.start)} to ${seconds(found.end)}`],
      ["positions", formatBounds(found.bounds)],
    ]),
    "",
    ...found.notes.map((note) => `  ${note}`),
  ]);
}
