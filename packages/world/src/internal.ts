export { CELL, type GridMap } from "./maps/grid-map.ts";
export { filesOfMap, loadMap, type PlainMapSpec, toPlainMapSpec } from "./maps/load-map.ts";
export { MapError, type MapSpec } from "./maps/map-spec.ts";
export type { RadioOptions } from "./radio/options.ts";
export { Radio } from "./radio/radio.ts";
export type { Traffic } from "./radio/traffic.ts";
export type { Track } from "./tracks/track.ts";
