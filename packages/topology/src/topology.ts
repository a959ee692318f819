import type { Attributes } from "#knowledge";

export interface TopologyNode {
  readonly id: string;
  /** Its `position`, if it has one, and its other columns. */
  readonly attributes: Attributes;
}

/** Nodes, and the two-way links between their ids. */
export interface Topology {
  readonly nodes: readonly TopologyNode[];
  readonly links: readonly (readonly [string, string])[];
}

export interface TopologyOptions {
  /** Links the nodes of a table of positions, or of `random:N`, that are at most this far apart. */
  readonly range?: number | undefined;
  /** Places the nodes of `random:N`. The default is 1. */
  readonly seed?: number | undefined;
}
