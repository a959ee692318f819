import type { Tuple } from "#knowledge";
import type { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Waiter } from "../ensemble/waiter.ts";
import type { Pending } from "./pending.ts";

/** Says which tuples someone may see. */
export type Sight = (tuple: Tuple) => boolean;

/** One way in which a pending action can take effect. A plain action has one branch, and a `choose` several. */
export abstract class Branch implements Waiter {
  // Declared and then assigned: with this many subclasses, defining a field takes the engine's slowest path.
  declare readonly age: number;
  declare readonly subject: Member;
  declare readonly pending: Pending;
  /** Its key in a `choose`. */
  declare label: string | undefined;
  declare woken: boolean;
  declare refusedAt: Set<Party> | undefined;

  constructor(pending: Pending) {
    this.pending = pending;
    this.subject = pending.scope.member;
    this.age = this.subject.ensemble.nextAge();
    this.label = undefined;
    this.woken = false;
    this.refusedAt = undefined;
  }

  /** Takes effect or fails if it can do either now, and says whether it did. */
  abstract attempt(): boolean;

  /** What it waits for, in words. Given a reader's sight, they hold no tuple that is kept from that reader. */
  abstract describe(sight?: Sight): string;

  /** Whether it is ready only because nothing else is. */
  get isDefault(): boolean {
    return false;
  }

  /** Whether another runtime may still turn out to make it ready now. */
  get undecided(): boolean {
    return false;
  }

  /** Asks the other runtimes, if there is a network. */
  reachOut(): void {}

  wake(): void {
    if (this.pending.waiting) this.subject.ensemble.room.wake(this);
  }

  /** Registers for whatever may let it proceed. */
  listen(): void {}

  unlisten(): void {}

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

  /** Resolves the action, once the repositories of `touched` have saved what it did. */
  protected finish(result: unknown, tuple?: Tuple, touched?: Member): void {
    this.pending.choose(this);
    this.pending.resolve(
      this.label === undefined ? result : { branch: this.label, tuple },
      touched?.repository.saved?.(),
    );
  }
}
