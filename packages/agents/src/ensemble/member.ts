import { type PatternIndex, type Repository, TupleSpace } from "#knowledge";
import type { Cancel, RandomStream } from "#ports";
import type { Component } from "../agent/api.ts";
import type { Scope } from "../agent/scope.ts";
import { Chain } from "../chain.ts";
import type { Actuator } from "../component/actuator.ts";
import type { Follower } from "../component/attributes.ts";
import type { Ensemble } from "./ensemble.ts";
import { Party } from "./party.ts";
import type { Demand } from "./waiter.ts";

/** A component of this runtime, as the runtime sees it. What most components never use is made on demand. */
export class Member extends Party {
  readonly repository: Repository;
  /** Its running agents, and whatever else has an action under way. */
  readonly scopes = new Chain<Scope>();
  /** While it is `forming` or `gone`, others do not see it. While it is `stopping`, its agents clean up. */
  state: "forming" | "active" | "stopping" | "gone" = "forming";
  handle: Component | undefined;
  followers: readonly Follower[] | undefined;
  actuators: readonly Actuator[] | undefined;
  sensors: Cancel[] | undefined;
  /** Its own actions that wait for a tuple here. */
  waiting: PatternIndex<Demand> | undefined;
  watching: PatternIndex<Demand> | undefined;
  /** The namesake that its puts to a name stay with. */
  correspondents: Map<string, Member> | undefined;
  removal: Promise<void> | undefined;
  readonly #ordinal: number;
  #random: RandomStream | undefined;

  constructor(ensemble: Ensemble, id: string, repository: Repository = new TupleSpace()) {
    super(ensemble, id);
    this.repository = repository;
    this.#ordinal = ensemble.environment.ordinalOf?.(id) ?? 0;
  }

  /** Whether other components see it. */
  get visible(): boolean {
    return this.state === "active" || this.state === "stopping";
  }

  get stopped(): boolean {
    return this.state === "stopping" || this.state === "gone";
  }

  get random(): RandomStream {
    this.#random ??= this.ensemble.environment.randomness(`component ${this.#ordinal} ${this.id}`);
    return this.#random;
  }
}
