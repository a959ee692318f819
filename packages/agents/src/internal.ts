export { scopeOf } from "./agent/actor.ts";
export { OUTSIDE } from "./agent/execution.ts";
export { Ensemble } from "./ensemble/ensemble.ts";
export type { Member } from "./ensemble/member.ts";
export { NeighbourChannel } from "./ensemble/neighbour-channel.ts";
export { EnsembleHost } from "./host.ts";
export { environmentFrom, HOST_OPTIONS, type HostOptions } from "./host-options.ts";
export type { Motion } from "./reach/reach.ts";
export { printFailure } from "./runtime.ts";
