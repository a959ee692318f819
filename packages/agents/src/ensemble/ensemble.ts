import { Subject } from "rxjs";
import type { Clock, Limits, Randomness } from "#base";
import { AttributeIndex, type Body, MultiMap } from "#knowledge";
import type { NetworkError } from "#ports";
import type { Layout } from "#topology";
import type { Execution } from "../agent/execution.ts";
import { ComponentError } from "../errors.ts";
import type { RuntimeEvent } from "../events.ts";
import type { Neighbourhood } from "../neighbours/neighbourhood.ts";
import type { Network } from "../network/network.ts";
import type { Reach, ReachFactory } from "../reach/reach.ts";
import type { Store } from "../store/store.ts";
import { Holdings } from "./holdings.ts";
import type { Member } from "./member.ts";
import type { Party } from "./party.ts";
import { WaitingRoom } from "./waiting-room.ts";

/** All that differs between a real runtime and a simulated one. */
export interface Environment {
  readonly clock: Clock;
  readonly randomness: Randomness;
  readonly reach: ReachFactory;
  /** The topology, if there is one. */
  readonly layout: Layout | undefined;
  /** Whether a `position` attribute that is no point is an error. */
  readonly needsPositions: boolean;
  readonly limits: Limits;
  /** The code of the agents that may come from elsewhere, by name. */
  readonly accepts: ReadonlyMap<string, Body<unknown>>;
  /** How long the clean-up of a stopped agent may take. */
  readonly stopTimeout: number;
  readonly sessionTimeout: number;
  readonly onError: (error: ComponentError | NetworkError) => void;
  /** Counts the components made with an id, so that namesakes draw different numbers. */
  readonly ordinalOf?: (id: string) => number;
  /** Draws the delay of one broadcast to one neighbour in this runtime: Infinity if it is lost. */
  readonly weather?: (() => number) | undefined;
  /** The reason why no agent may act at this moment, if there is one. */
  readonly objection?: () => Error | undefined;
  /** An error if what is running now was called by the real world, in the middle of a simulated run. */
  readonly intrusion?: () => Error | undefined;
}

/** The state that the components of one runtime share. */
export class Ensemble {
  readonly environment: Environment;
  readonly clock: Clock;
  readonly limits: Limits;
  readonly index = new AttributeIndex<Member>();
  readonly names = new MultiMap<string, Member>();
  readonly holdings = new Holdings(this.index.members);
  readonly room = new WaitingRoom();
  /** It holds the members, and the components of other runtimes that have an action waiting here. */
  readonly reach: Reach<Party>;
  readonly events = new Subject<RuntimeEvent>();
  /** Agents whose bodies are about to start. */
  readonly launching: Execution[] = [];
  /** Components that have left and are still cleaning up. */
  readonly removals = new Set<Promise<void>>();
  /** By their topics. */
  readonly neighbourhoods = new Map<string, Neighbourhood<unknown>>();
  /** Grows with whatever may change who hears a broadcast, bodies aside: a seat, a `position` or a new policy. */
  epoch = 0;
  store: Store | undefined;
  network: Network | undefined;
  /** Closes the ports, once the network has said its farewells. */
  unplug: (() => unknown) | undefined;
  closing: Promise<void> | undefined;
  /** Hears that closing has begun. */
  onClosing: (() => void) | undefined;
  /** Only a simulation sets this. Nothing cleans up after a crash, and nothing is reported. */
  crashed = false;
  #age = 0;
  #deferred: (() => void)[] = [];
  #calling = false;

  constructor(environment: Environment) {
    this.environment = environment;
    this.clock = environment.clock;
    this.limits = environment.limits;
    this.reach = environment.reach<Party>((member) => {
      if (member.body !== undefined) member.revision++;
      this.room.met(member, (this.reach.around(member) ?? this.index.everyone).members());
      // A body moves on its own, outside any action that would settle for it.
      if (member.body !== undefined) this.settle();
    });
  }

  /** One counter orders tuples, waiters and components alike. */
  nextAge(): number {
    return ++this.#age;
  }

  /** Makes every later age younger than one that comes from an earlier life. */
  passAge(age: number): void {
    this.#age = Math.max(this.#age, age);
  }

  /** Queues a call into users' code, which may act in turn and so must not run in the middle of a change. */
  defer(call: () => void): void {
    this.#deferred.push(call);
  }

  /** Check `events.observed` first, so that an event costs nothing while nobody listens. */
  emit(event: RuntimeEvent): void {
    this.defer(() => this.events.next(event));
  }

  /** Reports that a part of a component threw, with nobody to catch it. */
  report(component: string, part: string, cause: unknown, agent?: string): void {
    if (this.crashed) return;
    const error = new ComponentError(part, cause, { component, agent });
    if (this.events.observed) this.emit({ type: "error", time: this.clock.now(), error });
    this.defer(() => this.environment.onError(error));
  }

  /** To be called where a promise or a stream of the user's comes back into the runtime. */
  guard(component: string, part: string): void {
    const intrusion = this.environment.intrusion?.();
    if (intrusion !== undefined) this.report(component, part, intrusion);
  }

  /** Ends every change: lets the waiters proceed that now can, and then makes the deferred calls. */
  settle(): void {
    this.room.drain();
    if (this.#deferred.length === 0 || this.#calling) return;
    this.#calling = true;
    let made = 0;
    try {
      // Calls may resume agents, and the simulator must know that they do so in its own time.
      void this.clock.pace();
      while (made < this.#deferred.length) this.#deferred[made++]?.();
    } finally {
      this.#deferred = this.#deferred.slice(made);
      this.#calling = false;
    }
  }
}
