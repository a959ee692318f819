import { CELL, type GridMap } from "./grid-map.ts";

/** A map in figures. `free`, `occupied` and `unknown` are shares of its cells. */
interface MapSurvey extends Omit<GridMap, "cells">, Record<keyof typeof CELL, number> {
  readonly width: number;
  readonly height: number;
}

export function surveyMap({ columns, rows, cell, origin, cells }: GridMap): MapSurvey {
  const counts = [0, 0, 0];
  for (const kind of cells) counts[kind] = (counts[kind] ?? 0) + 1;
  const share = (kind: number): number => (counts[kind] ?? 0) / cells.length;
  // Rounded, since 604 × 0.05 is 30.200000000000003.
  const span = (count: number): number => Number((count * cell).toPrecision(15));
  const [free, occupied, unknown] = [share(CELL.free), share(CELL.occupied), share(CELL.unknown)];
  return { width: span(columns), height: span(rows), origin, free, occupied, unknown, columns, rows, cell };
}
