import type { Cancel, RandomStream } from "#base";
import { type PatternIndex, type Repository, type Stored, TupleSpace } from "#knowledge";
import type { Component } from "../agent/api.ts";
import type { Scope } from "../agent/scope.ts";
import { Chain } from "../chain.ts";
import type { Actuator } from "../component/actuator.ts";
import type { Follower } from "../component/attributes.ts";
import type { Mailbox } from "../network/asking/mailbox.ts";
import type { Ensemble } from "./ensemble.ts";
import { Party } from "./party.ts";
import type { Demand } from "./waiter.ts";

/** Stands in for a member's repository until its first tuple. Nothing is ever added to it. */
const NO_TUPLES = new TupleSpace();

/** A component of this runtime, as the runtime sees it. What most components never use is made on demand. */
export class Member extends Party {
  repository: Repository;
  /** Its running agents, and whatever else has an action under way. */
  readonly scopes = new Chain<Scope>();
  /** While it is `forming` or `gone`, others do not see it. While it is `stopping`, its agents clean up. */
  state: "forming" | "active" | "stopping" | "gone" = "forming";
  handle: Component | undefined;
  followers: readonly Follower[] | undefined;
  actuators: readonly Actuator[] | undefined;
  sensors: Cancel[] | undefined;
  /** Its own actions that wait for a tuple here. Mostly there is one, which needs no index. */
  waiting: Demand | PatternIndex<Demand> | undefined;
  watching: Demand | PatternIndex<Demand> | undefined;
  /** The namesake that its puts to a name stay with. */
  correspondents: Map<string, Member> | undefined;
  /** Its puts to names in other runtimes. */
  mailboxes: Map<string, Mailbox> | undefined;
  /** The member that has its repository now, if it is durable and has been added again. */
  successor: Member | undefined;
  removal: Promise<void> | undefined;
  readonly #ordinal: number;
  #random: RandomStream | undefined;

  constructor(ensemble: Ensemble, id: string, repository: Repository = NO_TUPLES, ordinal = 0) {
    super(ensemble, id);
    this.repository = repository;
    this.#ordinal = ordinal;
  }

  /** Whether other components see it. */
  get visible(): boolean {
    return this.state === "active" || this.state === "stopping";
  }

  get current(): Member {
    return this.successor?.current ?? this;
  }

  get stopped(): boolean {
    return this.state === "stopping" || this.state === "gone";
  }

  add(item: Stored): void {
    if (this.repository === NO_TUPLES) this.repository = new TupleSpace();
    this.repository.add(item);
  }

  get random(): RandomStream {
    this.#random ??= this.ensemble.environment.randomness(`component ${this.#ordinal} ${this.id}`);
    return this.#random;
  }
}
