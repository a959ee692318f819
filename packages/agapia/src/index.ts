export type { EnsembleOptions } from "./ensemble/options.ts";
export { ProgramError } from "./errors.ts";
export { type Program, parseProgram } from "./program.ts";
export type { Body, BodyContext, Cell, Data, RunOptions, Scenario, Variables } from "./scenario.ts";
export type { Finding, Flag } from "./types/flag.ts";
