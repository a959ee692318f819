import { type Bounds, cornersOf, type Place } from "./bounds.ts";
import type { Shape } from "./pen.ts";
import type { Shading } from "./shading.ts";
import { drawShape, type Sheet } from "./sheet.ts";

/** The parts of a world that never change. */
export interface Ground {
  /** The arena, or the part of the map that is worth showing. */
  readonly bounds: Bounds | undefined;
  /** The map's occupied cells and its unknown ones. */
  readonly map: { readonly walls: Shape; readonly unknown: Shape } | undefined;
  readonly polygons: readonly (readonly Place[])[];
  readonly circles: readonly (Place & { readonly radius: number })[];
}

/** A wall that is thinner than this many pixels is widened to it. */
const THINNEST_WALL = 0.7;

export function hasObstacles({ map, polygons, circles }: Ground): boolean {
  return map !== undefined || polygons.length > 0 || circles.length > 0;
}

/** The places that a picture must hold to show the ground and the layers on it. */
export function extentOf({ bounds, polygons, circles }: Ground, shadings: readonly Shading[]): Place[] {
  if (bounds !== undefined) return cornersOf(bounds);
  const shaded = shadings.flatMap(({ origin: [x, y], cell, columns, levels }) =>
    levels === ""
      ? []
      : [
          { x, y },
          { x: x + cell * columns, y: y + (cell * levels.length) / columns },
        ],
  );
  return [...polygons.flat(), ...circles, ...shaded];
}

/** Only an arena or a map has walls round it. */
export function drawFloor({ pen, projection, theme }: Sheet, bounds: Bounds, walled = true): void {
  const stroke = walled ? theme.edge : theme.unknown;
  pen.polygons([projection.flatten(cornersOf(bounds))], { role: "arena", fill: theme.floor, stroke });
}

/** The map and the obstacles. They go over the layers, which know nothing of them. */
export function drawObstacles(sheet: Sheet, { map, polygons, circles }: Ground): void {
  const { pen, projection, theme } = sheet;
  if (map !== undefined) {
    const width = THINNEST_WALL - map.walls.step * projection.scale;
    drawShape(sheet, map.unknown, { role: "unknown", fill: theme.unknown });
    drawShape(sheet, map.walls, { role: "wall", fill: theme.wall, stroke: width > 0 ? theme.wall : undefined, width });
  }
  const outlines = polygons.map((corners) => projection.flatten(corners));
  const discs = circles.flatMap((circle) => [...projection.flatten([circle]), circle.radius * projection.scale]);
  // All outlines go below all fillings, so that obstacles which overlap look like one.
  for (const style of [
    { stroke: theme.wall, width: 1.6 },
    { role: "obstacle", fill: theme.obstacle },
  ]) {
    pen.polygons(outlines, style);
    pen.circles(discs, style);
  }
}
