import { checkOptions, DEFAULT_LIMITS, type Limits, LOOSE_LIMITS, nonNegative, positive } from "#knowledge";
import type { Clock } from "#ports";
import type { Topology } from "#topology";
import { type AgentDefinition, toAccepted } from "./agent/definition.ts";
import type { Environment } from "./ensemble/ensemble.ts";
import { withinRange } from "./reach/range.ts";

/** The options that a runtime and a simulation share. */
export interface HostOptions {
  /** Components that have a position interact only within this distance. */
  readonly range?: number | undefined;
  /** Components interact only along its links, by their ids. */
  readonly topology?: string | Topology | undefined;
  /** The definitions of the agents that may be run although they came from elsewhere. */
  readonly accepts?: readonly AgentDefinition[];
  /** Milliseconds that a stopped agent's clean-up may take. The default is 5,000. */
  readonly stopTimeout?: number;
  /** Milliseconds of silence after which a session with another runtime ends. The default is 30,000. */
  readonly sessionTimeout?: number | undefined;
  readonly limits?: Partial<Limits>;
}

export const HOST_OPTIONS = ["range", "accepts", "stopTimeout", "sessionTimeout", "limits"];

function atLeast(least: number, value: number, name: string): number {
  if (value >= least) return value;
  throw new RangeError(`${name} must be at least ${least}, not ${value}`);
}

function toLimits(input: Partial<Limits> = {}): Limits {
  checkOptions(input, Object.keys(DEFAULT_LIMITS), "limits");
  const limit = (name: keyof Limits): number => {
    const value = positive(input[name] ?? DEFAULT_LIMITS[name], `limits.${name}`);
    if (value > LOOSE_LIMITS[name])
      throw new RangeError(`limits.${name} can be at most ${LOOSE_LIMITS[name]}, not ${value}`);
    return value;
  };
  return {
    tupleBytes: limit("tupleBytes"),
    depth: limit("depth"),
    textBytes: limit("textBytes"),
    frameBytes: atLeast(1024, limit("frameBytes"), "limits.frameBytes"),
    unsentBytes: limit("unsentBytes"),
    openActions: limit("openActions"),
  };
}

/** Checks the shared options at the border, and gives the part of an environment that follows from them. */
export function environmentFrom(options: HostOptions, clock: Clock): Omit<Environment, "randomness" | "onError"> {
  const range = nonNegative(options.range ?? Infinity, "range");
  return {
    clock,
    reach: withinRange(range, clock),
    needsPositions: range < Infinity,
    limits: toLimits(options.limits),
    accepts: toAccepted(options.accepts),
    sessionTimeout: atLeast(10, positive(options.sessionTimeout ?? 30_000, "sessionTimeout"), "sessionTimeout"),
    stopTimeout: positive(options.stopTimeout ?? 5000, "stopTimeout"),
  };
}
