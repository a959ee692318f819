import { drawLabel } from "./label.ts";
import { formatRound, roundUp } from "./round-number.ts";
import type { Sheet } from "./sheet.ts";

const LEAST_PIXELS = 48;
const TICK = 3.5;

/** A bar of a round length that starts at these pixels, with its length beside it. */
export function drawScaleBar(sheet: Sheet, x: number, y: number, unit: string | undefined): void {
  const { pen, projection, theme } = sheet;
  const length = roundUp(LEAST_PIXELS / projection.scale);
  const end = x + length * projection.scale;
  const ends = [x, y, end, y, x, y - TICK, x, y + TICK, end, y - TICK, end, y + TICK];
  pen.segments(ends, { role: "scale", stroke: theme.text, width: 1.25 });
  drawLabel(sheet, `${formatRound(length)}${unit ? ` ${unit}` : ""}`, end + 7, y + 4, { size: 12, align: "start" });
}
