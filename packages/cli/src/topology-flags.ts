import type { HostOptions } from "#agents";
import { length } from "./flags.ts";

export interface TopologyFlags {
  readonly topology?: string;
  readonly range?: string;
}

/** The options that the flags of `withTopology` stand for. One that was not given is left out. */
export function reachFrom({ topology, range }: TopologyFlags): Pick<HostOptions, "topology" | "range"> {
  return {
    ...(topology !== undefined && { topology }),
    ...(range !== undefined && { range: length("--range", range) }),
  };
}
