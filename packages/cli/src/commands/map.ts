import { formatNumber } from "#sim";
import { loadMap, surveyMap } from "#world";
import { formatBounds } from "../format-bounds.ts";
import { type MapFlags, mapFrom } from "../map-flags.ts";
import type { Output } from "../output.ts";
import { columns } from "../terminal-text.ts";

const percent = (share: number): string => `${formatNumber(100 * share)}%`;

export function map(file: string, flags: MapFlags, output: Output): void {
  const found = surveyMap(loadMap(mapFrom({ ...flags, map: file }) ?? file));
  const { width, height, origin } = found;
  const [x, y] = origin;
  output.result({ map: file, ...found }, () => [
    file,
    ...columns([
      ["size", `${formatNumber(width)} × ${formatNumber(height)}`],
      [
        "bounds",
        formatBounds([
          [x, x + width],
          [y, y + height],
        ]),
      ],
      ["cells", `${formatNumber(found.columns)} × ${formatNumber(found.rows)}, each ${formatNumber(found.cell)} wide`],
      ["free", percent(found.free)],
      ["occupied", percent(found.occupied)],
      ["unknown", percent(found.unknown)],
    ]),
  ]);
}
