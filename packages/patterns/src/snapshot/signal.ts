import type { Key } from "../search/frame.ts";

export const SIGNALS = ["prepare", "prepared", "lock", "pass", "fail", "suppress", "ready", "done", "release"] as const;

/** A message of LDP-Snapshot, from one node to a neighbour. */
export interface Signal {
  readonly type: (typeof SIGNALS)[number];
  readonly program: string;
  readonly nonce: string;
  /** For `prepare` and its answer: how many hops further the tree is to grow. */
  readonly depth: number;
  /** For `prepared`, the nodes that joined the tree. For `suppress`, all the nodes of the tree. */
  readonly members: readonly Key[];
}
