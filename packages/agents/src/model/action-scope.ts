import type { Tuple } from "#knowledge";
import type { Link } from "./chain.ts";

/** Says which tuples a reader may see. */
export type TupleFilter = (tuple: Tuple) => boolean;

/** An action that has not ended. */
export interface OpenAction {
  /** What the caller holds. A `watch` has none. */
  readonly promise: Promise<unknown> | undefined;
  /** Whether it is a `put` on its way to another runtime. */
  readonly sent: boolean;
  /** Extends its waiting to the other runtimes, when this one has only now got a network. */
  askPeers(): void;
  /** Ends any wait of a `take` in it. If such a take has work under way, it gives a promise of the end of that. */
  drain?(): Promise<unknown> | undefined;
}

/** The actions of a member that stop together: those of one agent, or those made through the component's handle. */
export interface ActionScope extends Link<ActionScope> {
  /** The agent's name. A handle has none. */
  readonly agent: string | undefined;
  /** Whether it is an agent that has not ended. */
  readonly running: boolean;
  /** Whether it has no action under way. */
  readonly empty: boolean;
  toArray(): readonly OpenAction[];
  /** What it waits for, in words that hold no tuple which `visible` keeps from the reader. */
  waits(visible?: TupleFilter): string[];
  /** The first half of a stop. After it, a tuple that a cancelled `take` returns cannot be served to this scope. */
  stopWaiting(): void;
  /** Cancels its actions, and resolves once it has cleaned up. */
  stop(): Promise<void>;
}
