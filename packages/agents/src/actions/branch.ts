import type { Tuple } from "#knowledge";
import type { TupleFilter } from "../model/action-scope.ts";
import type { StopTiming, TimedAction } from "../model/durations.ts";
import type { Saved } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Intent } from "../model/tracer.ts";
import type { Waiter } from "../model/waiter.ts";
import type { Pending } from "./pending.ts";

/** One way in which a pending action can take effect. A plain action has one branch, and a `choose` several. */
export abstract class Branch implements Waiter {
  // The fields are declared and then assigned: with this many subclasses, defining one takes the engine's slowest path.
  declare readonly age: number;
  declare readonly subject: Member;
  declare readonly pending: Pending;
  /** Its key in a `choose`. */
  declare label: string | undefined;
  declare woken: boolean;
  declare refusedAt: Set<Party> | undefined;
  declare stopTiming: StopTiming | undefined;

  constructor(pending: Pending) {
    this.pending = pending;
    this.stopTiming = undefined;
    this.subject = pending.scope.member;
    this.age = this.subject.core.nextAge();
    this.label = undefined;
    this.woken = false;
    this.refusedAt = undefined;
  }

  abstract get intent(): Intent;

  /** Takes effect or fails if it can do either now, and says whether it did. */
  abstract attempt(): boolean;

  /** What it waits for, in words that hold no tuple which `visible` keeps from the reader. */
  abstract describe(visible?: TupleFilter): string;

  /** Whether it is ready only because nothing else is. */
  get isDefault(): boolean {
    return false;
  }

  /** Whether another runtime may still turn out to make it ready now. */
  get undecided(): boolean {
    return false;
  }

  /** Whether it is `undecided` only for runtimes that have fallen silent, which are not worth another wait. */
  get awaitsOnlySilent(): boolean {
    return this.subject.core.peers?.allSilent === true;
  }

  /** Asks the other runtimes, if there is a network. */
  askPeers(): void {}

  wake(): void {
    if (this.pending.waiting) this.subject.core.room.wake(this);
  }

  /** Registers for whatever may let it proceed. */
  listen(): void {}

  unlisten(): void {}

  /** Resolves the action with what has answered, since `within` has passed. */
  conclude(): void {
    this.finish(undefined);
  }

  /** The runtime has begun to drain. True if this branch has work under way. */
  drain(): boolean {
    return false;
  }

  /** Undoes what it began, when the action is cancelled after this branch was chosen. */
  abandon(_reason: unknown): void {}

  reads(_name: string): boolean {
    return false;
  }

  readyAt(_object: Member): boolean {
    return false;
  }

  retry(): void {
    this.pending.attempt();
  }

  /** Times it from now on. What it has waited for so far, a tuple or a name, is no slowness of the runtime's. */
  protected startTiming(action: TimedAction): void {
    this.stopTiming = this.subject.core.durations?.[action].start();
  }

  /** For one that takes effect here and now, so that only its wait for the disk needs a clock. */
  protected timeSaving(action: TimedAction): void {
    this.stopTiming = this.subject.core.durations?.[action].count;
  }

  /** Resolves the action, once what it did has been saved. */
  protected finish(result: unknown, tuple?: Tuple, saved?: Saved): void {
    this.pending.choose(this);
    this.pending.resolve(this.label === undefined ? result : { branch: this.label, tuple }, saved);
  }
}
