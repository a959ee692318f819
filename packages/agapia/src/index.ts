export type { EnsembleOptions, SiteOptions } from "./ensemble/options.ts";
export { ProgramError } from "./errors.ts";
export { type Definition, type Program, type ProgramOptions, parseProgram } from "./program.ts";
export type { Body, BodyContext, Cell, Data, RunOptions, Scenario, Variables } from "./scenario.ts";
export type { Finding, Flag } from "./types/flag.ts";
