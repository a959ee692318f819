import type { Sight } from "../actions/branch.ts";
import type { Pending } from "../actions/pending.ts";
import { Chain, type Link } from "../chain.ts";
import type { Member } from "../ensemble/member.ts";
import { StoppedError } from "../errors.ts";

const ignore = (): void => {};

/** Being stopped is no fault, so it must not end the process as an unhandled rejection. */
export function quietly<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}

/** The actions that stop together: those of a component's handle, or those of one agent. */
export class Scope extends Chain<Pending> implements Link<Scope> {
  previous: Scope | undefined;
  next: Scope | undefined;
  readonly member: Member;

  constructor(member: Member) {
    super();
    this.member = member;
  }

  /** The agent's name. A handle has none. */
  get agent(): string | undefined {
    return undefined;
  }

  /** Whether it is an agent that has not ended. */
  get running(): boolean {
    return false;
  }

  /** Whether it may start something now. */
  get live(): boolean {
    return !this.member.stopped;
  }

  /** Undefined if an action may start, and otherwise what its caller gets instead. */
  refusal(): Promise<never> | undefined {
    return this.live ? undefined : quietly(Promise.reject(this.stoppedError()));
  }

  hold(pending: Pending): void {
    this.add(pending);
    this.member.scopes.add(this);
  }

  drop(pending: Pending): void {
    this.remove(pending);
    if (this.empty && !this.running) this.member.scopes.remove(this);
  }

  /** What it waits for, in words. */
  waits(sight?: Sight): string[] {
    return this.toArray().map((pending) => pending.describe(sight));
  }

  /** Makes the scope's own stop wait for that of an agent which it ran. */
  outlive(_ending: Promise<void>): void {}

  /** The first half of a stop. After it, a tuple that a cancelled `take` returns cannot be served to this scope. */
  stopWaiting(): void {
    for (const pending of this.toArray()) pending.choose(undefined);
  }

  stop(): Promise<void> {
    this.cancelAll(this.stoppedError());
    return Promise.resolve();
  }

  stoppedError(): StoppedError {
    const { ensemble, id } = this.member;
    if (ensemble.crashed) return new StoppedError("the runtime has crashed");
    return new StoppedError(ensemble.closing === undefined ? `component "${id}" was removed` : "the runtime is closed");
  }

  /** True if it rejected a promise. */
  protected cancelAll(reason: StoppedError): boolean {
    const all = this.toArray();
    this.stopWaiting();
    for (const pending of all) {
      if (pending.promise !== undefined) void quietly(pending.promise);
      pending.cancel(reason);
    }
    return all.some((pending) => pending.promise !== undefined);
  }
}
