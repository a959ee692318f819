import { formatNumber } from "#sim";

/** The least and the greatest value on each axis, as in "x 0 to 5, y -1 to 1". */
export function formatBounds(bounds: readonly (readonly number[])[]): string {
  return bounds.map((ends, axis) => `${"xyz"[axis]} ${ends.map(formatNumber).join(" to ")}`).join(", ");
}
