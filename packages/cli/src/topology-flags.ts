import type { HostOptions } from "#agents";
import { LOOSE_LIMITS } from "#base";
import { checkFileOptions, type FileOptions, type TopologySource } from "#topology";
import { UsageError } from "./failure.ts";
import { length, wholeNumber } from "./flags.ts";

/** The choices among these are still unchecked text. */
export interface TopologyFlags extends Omit<FileOptions, "skip"> {
  readonly topology?: string;
  readonly range?: string;
  readonly skip?: string;
  readonly maxNodes?: string;
  readonly maxLinks?: string;
}

function limit(flag: string, text: string, most: number): number {
  const count = wholeNumber(flag, text);
  if (count >= 1 && count <= most) return count;
  throw new UsageError(`${flag} must be from 1 to ${most}, not ${text}`);
}

/** How the flags say that a topology is to be read. Those that were not given are left out. */
function readingFrom(flags: TopologyFlags): Omit<TopologySource, "spec"> {
  const { format, columns, header, skip, separator, decimal, linksBy, geo, maxNodes, maxLinks } = flags;
  const limits = {
    ...(maxNodes !== undefined && { topologyNodes: limit("--max-nodes", maxNodes, LOOSE_LIMITS.topologyNodes) }),
    ...(maxLinks !== undefined && { topologyLinks: limit("--max-links", maxLinks, LOOSE_LIMITS.topologyLinks) }),
  };
  const reading = {
    ...{ format, columns, header, separator, decimal, linksBy, geo },
    skip: skip === undefined ? undefined : wholeNumber("--skip", skip),
    limits: Object.keys(limits).length > 0 ? limits : undefined,
  };
  checkFileOptions(reading);
  return Object.fromEntries(Object.entries(reading).filter(([, value]) => value !== undefined));
}

/** The options that the flags of `withTopology` stand for, as plain data. One that was not given is left out. */
export function reachFrom(flags: TopologyFlags): Pick<HostOptions, "topology" | "range"> {
  const { topology: spec, range } = flags;
  const reading = readingFrom(flags);
  const isPlain = Object.keys(reading).length === 0;
  if (spec === undefined && !isPlain) throw new UsageError("the flags that say how to read a topology need --topology");
  return {
    ...(spec !== undefined && { topology: isPlain ? spec : { spec, ...reading } }),
    ...(range !== undefined && { range: length("--range", range) }),
  };
}
