export type { Datum, Scalar } from "./language/datum.ts";
export { type PatternProgram, parsePatterns, patterns } from "./language/program.ts";
export { type PatternState, patternAgent, patternState } from "./pattern-agent.ts";
export type { HostFunction, PatternNode, PatternOptions } from "./runtime/settings.ts";
