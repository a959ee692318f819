import type { Member } from "../model/member.ts";
import type { Party } from "../model/party.ts";
import type { Branch } from "./branch.ts";

const barriers = new WeakMap<Party, PutBarrier>();
/** Spares every put the look-up while there is no barrier. */
let raised = 0;

/**
 * Makes a member's puts to some names, and all its puts to groups, wait until it is lifted. A snapshot of patterns
 * uses it to get quiet channels. A member has one barrier at a time.
 */
export class PutBarrier {
  readonly #member: Member;
  readonly #names: ReadonlySet<string>;
  readonly #held = new Set<Branch>();
  /** A group may include anyone, so once a put to a group is held, no later put may pass it. */
  #holdsAll = false;

  constructor(member: Member, names: ReadonlySet<string>) {
    this.#member = member;
    this.#names = names;
    barriers.set(member, this);
    raised++;
  }

  /** How many puts wait for it. */
  get held(): number {
    return [...this.#held].filter(({ pending }) => pending.waiting).length;
  }

  holds(put: Branch, name: string | undefined): boolean {
    if (name === undefined) this.#holdsAll = true;
    else if (name === this.#member.id || !(this.#holdsAll || this.#names.has(name))) return false;
    this.#held.add(put);
    return true;
  }

  /** The puts proceed in their order when the step ends. */
  lift(): void {
    barriers.delete(this.#member);
    raised--;
    for (const put of this.#held) put.wake();
  }
}

export function anyPutBarrier(): boolean {
  return raised > 0;
}

export function hasPutBarrier(party: Party): boolean {
  return raised > 0 && barriers.has(party);
}

/** Whether a barrier holds back a put to a name, or without a name to a group. If so, lifting it wakes the put. */
export function heldByBarrier(put: Branch, name?: string): boolean {
  return raised > 0 && barriers.get(put.subject)?.holds(put, name) === true;
}
