import type { Cancel } from "#base";
import { describe, nonNegative } from "#base";
import type { Scope } from "../agent/scope.ts";
import type { Link } from "../chain.ts";
import { TimeoutError } from "../errors.ts";
import { brief } from "./authorise.ts";
import type { Branch, Sight } from "./branch.ts";
import { onAbort } from "./on-abort.ts";
import { restFor } from "./rest.ts";

export interface WaitOptions {
  /** Milliseconds to wait before rejecting with a `TimeoutError`. */
  readonly timeout?: number | undefined;
  /** Cancels the action, which rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** How long a branch that other runtimes have yet to answer keeps the branches after it waiting. */
export const PATIENCE = 1000;

const NO_BRANCHES: readonly Branch[] = [];

/** An action from its start to its outcome. Exactly one of its branches takes effect, or none if it is cancelled. */
export class Pending implements Link<Pending> {
  previous: Pending | undefined;
  next: Pending | undefined;
  readonly scope: Scope;
  /** What the caller holds. A `watch` has none. */
  promise: Promise<unknown> | undefined;
  readonly #resolve: (result: unknown) => void;
  readonly #reject: (error: unknown) => void;
  #branches = NO_BRANCHES;
  /** `committed` is a put on its way to another runtime: no other branch can win, but the timeout still runs. */
  #state: "starting" | "waiting" | "committed" | "chosen" | "over" = "starting";
  /** The first branch that other runtimes have yet to answer. Those after it must not take effect meanwhile. */
  blocker: Branch | undefined;
  #patience: Cancel | "spent" | undefined;
  #chosen: Branch | undefined;
  #cancelTimeout: Cancel | undefined;
  #cancelSignal: Cancel | undefined;

  constructor(scope: Scope, resolve: (result: unknown) => void, reject: (error: unknown) => void) {
    this.scope = scope;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  get over(): boolean {
    return this.#state === "over";
  }

  get waiting(): boolean {
    return this.#state === "waiting";
  }

  /** Whether it is a put on its way to another runtime. */
  get committed(): boolean {
    return this.#state === "committed";
  }

  get hasAlternatives(): boolean {
    return this.#branches.length > 1;
  }

  start(branches: readonly Branch[], options: WaitOptions | undefined): void {
    const timeout = options?.timeout === undefined ? Infinity : nonNegative(options.timeout, "timeout");
    const signal = options?.signal;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new TypeError(`signal must be an AbortSignal, not ${describe(signal)}`);
    }
    signal?.throwIfAborted();
    this.#branches = branches;
    this.attempt();
    if (this.over) return;
    this.scope.hold(this);
    if (signal !== undefined) this.#cancelSignal = onAbort(signal, () => this.interrupt(signal.reason));
    if (this.#state === "chosen") return;
    this.#wait();
    if (timeout < Infinity && !this.over) this.#limit(timeout);
  }

  /** Tries the branches in their order. */
  attempt(): void {
    try {
      let unsure = false;
      this.blocker = undefined;
      for (const branch of this.#branches) {
        if ((unsure && branch.isDefault) || branch.attempt()) return;
        if (!this.hasAlternatives || !branch.undecided) continue;
        unsure = true;
        if (branch === this.#branches.at(-1) || !this.patient()) continue;
        this.blocker = branch;
        return;
      }
    } catch (error) {
      // A user's own repository, or a limit, must not fail the action that woke this one.
      this.reject(error);
    }
  }

  /** Whether it is still worth waiting for other runtimes' first answers. It tries again when that time is over. */
  patient(): boolean {
    const { ensemble } = this.scope.member;
    this.#patience ??= ensemble.clock.at(ensemble.clock.now() + PATIENCE, () => {
      this.#patience = "spent";
      this.#branches[0]?.wake();
      ensemble.settle();
    });
    return this.#patience !== "spent";
  }

  /** Extends the waiting to a network that has only now come to be. */
  reachOut(): void {
    if (this.waiting) for (const branch of this.#branches) branch.reachOut();
  }

  /** Suspends every branch, since one's outcome now lies with another runtime. */
  commit(): void {
    this.#stopWaiting("committed");
  }

  /** The committed branch has had no effect after all, and all of them wait again. */
  reopen(): void {
    if (this.#state !== "committed") return;
    this.#state = "starting";
    this.attempt();
    this.#wait();
  }

  /** Ends the waiting. From here on, no other branch can take effect. */
  choose(chosen: Branch | undefined): void {
    if (this.#state === "chosen" || this.#state === "over") return;
    this.#stopWaiting("chosen");
    this.#cancelTimeout?.();
    this.#chosen = chosen;
  }

  /** Past the point at which cancelling could undo anything. */
  ignoreSignal(): void {
    this.#cancelSignal?.();
  }

  resolve(result: unknown, saved?: Promise<unknown>): void {
    if (!this.#end()) return;
    const rest = restFor(this.scope.member.ensemble.clock, saved);
    if (rest === undefined) this.#resolve(result);
    else rest.then(() => this.#resolve(result), this.#reject);
  }

  reject(error: unknown): void {
    if (!this.#end()) return;
    const rest = this.scope.member.ensemble.clock.pace();
    if (rest === undefined) this.#reject(error);
    else void rest.then(() => this.#reject(error));
  }

  /** Rejects, and undoes what the chosen branch had begun. */
  cancel(reason: unknown): void {
    if (this.over) return;
    this.#chosen?.abandon(reason);
    this.reject(reason);
  }

  /** Cancels from outside any other change: from a timer, a signal or a subscriber. */
  interrupt(reason: unknown): void {
    this.cancel(reason);
    this.scope.member.ensemble.settle();
  }

  describe(sight?: Sight): string {
    return brief(
      this.#chosen?.describe(sight) ??
        this.#branches.flatMap((branch) => (branch.isDefault ? [] : [branch.describe(sight)])).join(" or "),
    );
  }

  #wait(): void {
    if (this.#state !== "starting") return;
    this.#state = "waiting";
    for (const branch of this.#branches) branch.listen();
  }

  #stopWaiting(state: "committed" | "chosen"): void {
    const { room } = this.scope.member.ensemble;
    const { waiting } = this;
    this.#state = state;
    for (const branch of this.#branches) {
      if (waiting) branch.unlisten();
      room.leave(branch);
    }
    if (typeof this.#patience !== "function") return;
    this.#patience();
    this.#patience = undefined;
  }

  #limit(timeout: number): void {
    const { ensemble, id } = this.scope.member;
    const expire = (): void => this.interrupt(new TimeoutError(`"${id}" waited ${timeout} ms for ${this.describe()}`));
    if (timeout === 0) expire();
    else this.#cancelTimeout = ensemble.clock.at(ensemble.clock.now() + timeout, expire);
  }

  #end(): boolean {
    if (this.over) return false;
    this.choose(undefined);
    this.#state = "over";
    this.#cancelSignal?.();
    this.scope.drop(this);
    return true;
  }
}
