import type { Observable } from "rxjs";
import type { Agent, Attributes, Data, Match, Predicate, TemplateOf, Tuple, Value } from "#knowledge";
import type { Policy } from "#policy";
import type { Choices, Chosen } from "../actions/choose.ts";
import type { Work } from "../actions/loan.ts";
import type { MemberView } from "../actions/members.ts";
import type {
  BroadcastOptions,
  LookOptions,
  PutOptions,
  ReadOptions,
  TakeOptions,
  WaitOptions,
  WithinOptions,
} from "../actions/options.ts";
import type { ComponentSpec } from "./spec.ts";

type Fields = readonly unknown[];

export interface AgentHandle<Result = unknown> {
  /** Its result, or undefined if it was stopped. Whoever asks for this takes over the duty to handle its failure. */
  readonly done: Promise<Result | undefined>;
  /** Stops it, and resolves once it has cleaned up. */
  stop(): Promise<void>;
}

/** What a component's handle and an agent's `self` both offer. */
export interface Actor {
  readonly id: string;
  /** A frozen copy of the attributes as they are now, `id` included. */
  readonly attributes: Attributes;

  /**
   * Stores a snapshot of the tuple, and resolves with the number of components that stored it.
   *
   * @example await self.put(["regroup", 3], { to: where`task == this.task` });
   * @example await self.put(["offer", 7], { to: "v1", ttl: 5000 });
   */
  put<const T extends Fields>(tuple: Tuple | (T & Data<T>), options?: PutOptions): Promise<number>;

  /**
   * Puts the tuple at the others in reach, on a best-effort basis: it never waits, is never repeated, and may be lost.
   * Policies judge it as a `put`, and a refusal throws nothing.
   *
   * @example self.broadcast(["food", x, y], { to: where`state == "searching"`, ttl: 5000 });
   */
  broadcast<const T extends Fields>(tuple: Tuple | (T & Data<T>), options?: BroadcastOptions): void;

  /**
   * Waits for a matching tuple, and removes it.
   *
   * @example const [, litres] = await self.get(["fuel", Number], { from: "depot", timeout: 5000 });
   */
  get<const T extends Fields>(template: TemplateOf<T>, options?: ReadOptions): Promise<Match<T>>;

  /** Waits for a matching tuple, and leaves it where it is. */
  qry<const T extends Fields>(template: TemplateOf<T>, options?: ReadOptions): Promise<Match<T>>;

  /** Removes a matching tuple if there is one now. */
  tryGet<const T extends Fields>(template: TemplateOf<T>, options?: LookOptions): Promise<Match<T> | undefined>;

  /** Reads a matching tuple if there is one now. */
  tryQry<const T extends Fields>(template: TemplateOf<T>, options?: LookOptions): Promise<Match<T> | undefined>;

  /** Removes every match there is now, oldest first within a component. */
  getAll<const T extends Fields>(template: TemplateOf<T>, options?: LookOptions): Promise<Match<T>[]>;

  /** Reads every match there is now, oldest first within a component. */
  qryAll<const T extends Fields>(template: TemplateOf<T>, options?: LookOptions): Promise<Match<T>[]>;

  /**
   * A `get` on loan. If the work throws, or the taker is stopped, the tuple returns behind the others.
   *
   * @example await self.take(["job", String], ([, url], { signal }) => fetch(url, { signal }), { from: "queue" });
   */
  take<const T extends Fields, Result>(
    template: TemplateOf<T>,
    work: Work<Match<T>, Result>,
    options?: TakeOptions,
  ): Promise<Result>;

  /**
   * The others that a predicate selects now, sorted by id.
   *
   * @example const idle = await self.members(where`state == "idle"`, { within: 500 });
   */
  members(predicate: Predicate, options?: WithinOptions): Promise<MemberView[]>;

  /**
   * The matching tuples that arrive while you subscribe, those consumed at once included.
   *
   * @example self.watch(["alarm", String], { from: where`floor == 2` }).subscribe(([, what]) => log(what));
   */
  watch<const T extends Fields>(
    template: TemplateOf<T>,
    options?: Pick<ReadOptions, "from" | "signal">,
  ): Observable<Match<T>>;

  /**
   * Waits until the predicate holds of this component.
   *
   * @example await self.until(where`battery < 0.1`);
   */
  until(predicate: Predicate, options?: WaitOptions): Promise<void>;

  /**
   * Waits for several things, of which exactly one takes effect: the first listed among those that are ready.
   *
   * @example const { branch, tuple } = await self.choose({ job: { get: ["job", Number] }, idle: { after: 500 } });
   */
  choose<const T>(branches: Choices<T>, options?: WaitOptions): Promise<Chosen<T>>;

  /** Starts an agent in this component, in parallel. It outlives the agent that spawned it. */
  spawn<Result>(agent: Agent<Result>): AgentHandle<Result>;

  /** Runs an agent in this component to its end. It is stopped if the caller is. */
  run<Result>(agent: Agent<Result>, options?: WaitOptions): Promise<Result>;

  /** A name that nobody else has or can guess. */
  fresh(): Promise<string>;

  /** Adds a component to this runtime. */
  create<A, T>(spec: ComponentSpec<A, T>): Promise<Component>;

  /** One attribute, with the type that you know it to have. It is undefined while absent. */
  attribute<T = Value | undefined>(name: string): T;

  /** Changes an attribute at once. Undefined removes it. */
  setAttribute<T>(name: string, value: Value | undefined | (T & Data<T>)): void;

  /** Replaces the policy at once. Undefined permits everything. */
  setPolicy(policy: Policy | undefined): void;

  /** Waits on the runtime's clock, which is virtual in a simulation. */
  sleep(milliseconds: number, options?: Pick<WaitOptions, "signal">): Promise<void>;

  /** Milliseconds since 1970, or since a simulation began. */
  now(): number;

  /** Uniform in [0, 1). In a simulation, each component has a seeded stream of its own. */
  random(): number;
}

/** A component's handle, for code outside its agents. */
export interface Component extends Actor {
  /** Takes it out of the ensemble at once, stops its agents, and resolves once they have cleaned up. */
  remove(): Promise<void>;
}

/** What an agent acts through. */
export interface Self extends Actor {
  /** Aborted when the agent is stopped. */
  readonly signal: AbortSignal;

  /**
   * Runs `cleanUp` if the agent is stopped before it ends. Its actions still work, for the runtime's `stopTimeout`.
   * Returns the way to withdraw it.
   *
   * @example self.onStop(() => self.put(["stop"]));
   */
  onStop(cleanUp: (self: Self) => unknown): () => void;
}
