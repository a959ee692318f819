export type { Datum, Scalar } from "./language/datum.ts";
export { type PatternParseOptions, type PatternProgram, parsePatterns, patterns } from "./language/program.ts";
export { type PatternCounts, type PatternState, patternAgent, patternState } from "./pattern-agent.ts";
export type { HostFunction, PatternNode, PatternOptions } from "./runtime/settings.ts";
