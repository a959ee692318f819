export { CELL, type GridMap } from "./maps/grid-map.ts";
export type { Track } from "./tracks/track.ts";
