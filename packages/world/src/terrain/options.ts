import { loadMap } from "../maps/load-map.ts";
import type { MapSpec } from "../maps/map-spec.ts";
import { type Arena, toArena } from "./arena.ts";
import { type Obstacle, toShapes } from "./obstacles.ts";
import { Terrain } from "./terrain.ts";

export interface TerrainOptions {
  /** Bodies stay between the origin and this corner. */
  readonly arena?: Arena;
  /** The floor, in place of an arena: a ROS map's YAML file, a MovingAI map, or `{ image, scale }`. */
  readonly map?: MapSpec | undefined;
  /** Polygons and discs that stop bodies, rays and sight. */
  readonly obstacles?: readonly Obstacle[] | undefined;
}

export const TERRAIN_OPTIONS = ["arena", "map", "obstacles"];

/** Checks a user's options at the border, and loads the map. */
export function terrainFrom({ arena, map, obstacles }: TerrainOptions): Terrain {
  if (arena !== undefined && map !== undefined)
    throw new TypeError("a simulation takes an arena or a map, not both: a map has its own walls");
  return new Terrain(
    arena === undefined ? undefined : toArena(arena),
    map === undefined ? undefined : loadMap(map),
    toShapes(obstacles),
  );
}
