import type { Clock, Limits, Log, Randomness } from "#base";
import type { Body } from "#knowledge";
import type { NetworkError } from "#ports";
import type { Layout } from "#topology";
import type { Credential } from "#trust";
import type { Radio } from "#world";
import type { ReachFactory } from "../reach/reach.ts";
import type { ComponentError } from "./errors.ts";

/** All that differs between a real runtime and a simulated one. */
export interface Environment {
  readonly clock: Clock;
  readonly randomness: Randomness;
  readonly reach: ReachFactory;
  /** The topology, if there is one. */
  readonly layout: Layout | undefined;
  /** Infinity if there is none. */
  readonly range: number;
  /** Whether a `position` attribute that is no point is an error. */
  readonly needsPositions: boolean;
  readonly limits: Limits;
  /** The code of the agents that may come from elsewhere, by name. */
  readonly accepts: ReadonlyMap<string, Body<unknown>>;
  /** How long the clean-up of a stopped agent may take. */
  readonly stopTimeout: number;
  readonly sessionTimeout: number;
  readonly onError: (error: ComponentError | NetworkError) => void;
  readonly log?: Log | undefined;
  /** The one that the runtime began with. A later one has the same name and rights. */
  readonly credential?: Credential | undefined;
  /** Whether it ignores its credential, as a simulated runtime may. Its peers do not. */
  readonly dishonest?: boolean | undefined;
  /** Counts the components made with an id, so that namesakes draw different random numbers. */
  readonly ordinalOf?: (id: string) => number;
  /** What becomes of broadcasts and of the messages of fields. Only a simulation has one. */
  readonly radio?: Radio | undefined;
  /** The reason why no agent may act at this moment, if there is one. */
  readonly objection?: () => Error | undefined;
  /** An error if the code that is running now was called by the real world, in the middle of a simulated run. */
  readonly intrusion?: () => Error | undefined;
  /** Is called whenever a change is complete, so that a simulation can judge its invariants. It must not throw. */
  readonly afterStep?: (() => void) | undefined;
  /** Whether a schedule decides which agent acts next. */
  readonly scheduled?: boolean | undefined;
}
