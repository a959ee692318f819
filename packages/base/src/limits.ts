import { checkOptions, positive } from "./options.ts";

/** Users know them as `GivenLimits`, in which a limit that a release adds must be optional. */
export interface Limits {
  /** The size of a tuple or an attribute as JSON, in bytes. */
  readonly tupleBytes: number;
  /** Levels of nesting in a value or an expression. */
  readonly depth: number;
  /** The size of a predicate's, template's, policy's or program's text, in bytes. */
  readonly textBytes: number;
  /** The size of a frame between runtimes, in bytes. Longer messages travel in parts. */
  readonly frameBytes: number;
  /** The bytes that one peer has not yet acknowledged. */
  readonly unsentBytes: number;
  /** The actions that one peer may have open here: waiting, granted or on loan. */
  readonly openActions: number;
  /** The nodes of a topology. */
  readonly topologyNodes: number;
  /** The links of a topology. */
  readonly topologyLinks: number;
}

type TopologyLimit = "topologyNodes" | "topologyLinks";

/** Input past one of these is refused with a `LimitError`. */
export type GivenLimits = Omit<Limits, TopologyLimit> & Partial<Pick<Limits, TopologyLimit>>;

export const DEFAULT_LIMITS: Limits = Object.freeze({
  tupleBytes: 512 * 1024,
  depth: 64,
  textBytes: 1024 * 1024,
  frameBytes: 1_040_000,
  unsentBytes: 64 * 1024 * 1024,
  openActions: 250_000,
  topologyNodes: 1_000_000,
  topologyLinks: 10_000_000,
});

/** For parts that are checked again, under their runtime's own limits, when they enter a tuple. */
export const LOOSE_LIMITS: Limits = Object.freeze({
  tupleBytes: 2 ** 28,
  depth: 1000,
  textBytes: 2 ** 28,
  frameBytes: 2 ** 26,
  unsentBytes: 2 ** 28,
  openActions: 2 ** 23,
  topologyNodes: 16_000_000,
  topologyLinks: 50_000_000,
});

/** The most for a program, whose parsers need much of the stack for each level. */
export const LOOSE_PROGRAM_LIMITS: Limits = Object.freeze({ ...LOOSE_LIMITS, depth: 200 });

export function atLeast(least: number, value: number, name: string): number {
  if (value >= least) return value;
  throw new RangeError(`${name} must be at least ${least}, not ${value}`);
}

/** Checks a user's limits at the border, and fills in the defaults. */
export function toLimits(input: Partial<Limits> = {}, most = LOOSE_LIMITS): Limits {
  checkOptions(input, Object.keys(DEFAULT_LIMITS), "limits");
  const limit = (name: keyof Limits): number => {
    const value = positive(input[name] ?? DEFAULT_LIMITS[name], `limits.${name}`);
    if (value > most[name]) throw new RangeError(`limits.${name} can be at most ${most[name]}, not ${value}`);
    return value;
  };
  return {
    tupleBytes: limit("tupleBytes"),
    depth: limit("depth"),
    textBytes: limit("textBytes"),
    frameBytes: atLeast(1024, limit("frameBytes"), "limits.frameBytes"),
    unsentBytes: limit("unsentBytes"),
    openActions: limit("openActions"),
    topologyNodes: limit("topologyNodes"),
    topologyLinks: limit("topologyLinks"),
  };
}
