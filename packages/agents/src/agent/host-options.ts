import { atLeast, type Clock, type Limits, nonNegative, positive, toLimits } from "#base";
import type { Layout, TopologySpec } from "#topology";
import type { Environment } from "../model/environment.ts";
import { alongLinks } from "../reach/links.ts";
import { withinRange } from "../reach/range.ts";
import type { Sight } from "../reach/reach.ts";
import { type AgentDefinition, toAccepted } from "./definition.ts";

/** The options that a runtime and a simulation share. */
export interface HostOptions {
  /** Components that have a position interact only within this distance. */
  readonly range?: number | undefined;
  /** Components interact only along its links, by their ids, and take their nodes' attributes as defaults. */
  readonly topology?: TopologySpec | undefined;
  /** The definitions of the agents that may be run although they came from elsewhere. */
  readonly accepts?: readonly AgentDefinition[];
  /** Milliseconds that a stopped agent's clean-up may take. The default is 5,000. */
  readonly stopTimeout?: number;
  /** Milliseconds of silence after which a session with another runtime ends. The default is 30,000. */
  readonly sessionTimeout?: number | undefined;
  readonly limits?: Partial<Limits>;
}

export const HOST_OPTIONS = ["range", "topology", "accepts", "stopTimeout", "sessionTimeout", "limits"];

/**
 * Checks the shared options at the border, and gives the part of an environment that follows from them. `layout` is
 * their topology, which the host loads, and `sight` is a simulation's line of sight.
 */
export function environmentFrom(
  options: HostOptions,
  clock: Clock,
  layout: Layout | undefined,
  sight?: Sight,
): Omit<Environment, "randomness" | "onError"> {
  const range = layout?.range ?? nonNegative(options.range ?? Infinity, "range");
  const radio = withinRange(range, clock, sight);
  return {
    clock,
    layout,
    reach: layout?.wires === undefined ? radio : alongLinks(layout.wires, layout.indexes, radio),
    range,
    needsPositions: range < Infinity,
    limits: toLimits(options.limits),
    accepts: toAccepted(options.accepts),
    sessionTimeout: atLeast(10, positive(options.sessionTimeout ?? 30_000, "sessionTimeout"), "sessionTimeout"),
    stopTimeout: positive(options.stopTimeout ?? 5000, "stopTimeout"),
  };
}
