export type { Datum, Scalar } from "./language/datum.ts";
export { type PatternState, patternAgent, patternState } from "./pattern-agent.ts";
export { type PatternProgram, parsePatterns, patterns } from "./program.ts";
export type { HostFunction, PatternNode, PatternOptions } from "./runtime/settings.ts";
