import { abortAll, type Effect, type Member, type Party, Refusal } from "#agents";
import type { Policy } from "#policy";

/** A component that a peer has found for the predicate of a group `put`. */
export interface Receiver {
  readonly address: string;
  readonly party: Party;
}

interface Verdict {
  readonly receiver: Receiver;
  readonly outcome: Effect | Refusal;
}

/**
 * What the subject's policy says to the receivers of one request of a group `put`. The permitted puts are reserved, so
 * a policy that changes with use judges each receiver as if all before it had stored the tuple.
 */
export class Verdicts {
  /** The addresses of the permitted receivers. */
  readonly permitted: string[] = [];
  readonly #subject: Member;
  readonly #firstPolicy: Policy | undefined;
  readonly #verdicts: Verdict[] = [];
  #dependent = false;

  constructor(subject: Member) {
    this.#subject = subject;
    this.#firstPolicy = subject.policy;
  }

  /** Whether later verdicts rest on earlier puts, so that the peer must stop at the first receiver that misses. */
  get dependent(): boolean {
    return this.#dependent;
  }

  add(receiver: Receiver, outcome: Effect | Refusal): void {
    if (!(outcome instanceof Refusal)) {
      outcome.reserve();
      this.permitted.push(receiver.address);
      this.#dependent ||= this.#subject.policy !== this.#firstPolicy;
    }
    if (outcome instanceof Refusal && !this.dependent) outcome.report();
    else this.#verdicts.push({ receiver, outcome });
  }

  /**
   * Commits the puts that were stored, and aborts those at the `missed` places in `permitted`. It returns the receivers
   * whose verdicts rested on a missed put, and must be judged again.
   */
  conclude(missed: Iterable<number>): Receiver[] {
    const misses = new Set(missed);
    const aborted: Effect[] = [];
    const again: Receiver[] = [];
    let place = 0;
    for (const { receiver, outcome } of this.#verdicts) {
      const isVoid = this.dependent && aborted.length > 0;
      if (outcome instanceof Refusal) {
        if (isVoid) again.push(receiver);
        else outcome.report();
      } else if (misses.has(place++)) {
        if (isVoid) again.push(receiver);
        aborted.push(outcome);
      } else void outcome.commit();
    }
    abortAll(aborted);
    return again;
  }
}
