import type { Member } from "../ensemble/member.ts";
import type { Branch } from "./branch.ts";

const embargoes = new WeakMap<Member, Embargo>();
/** Spares every put the look-up while no embargo is on. */
let inForce = 0;

/** Makes a component's puts to some names, and its puts to groups, wait until it is lifted. One is on at a time. */
export class Embargo {
  readonly #member: Member;
  readonly #names: ReadonlySet<string>;
  readonly #held = new Set<Branch>();
  /** A group may include anyone, so once a put to one is held, no later put may pass it. */
  #total = false;

  constructor(member: Member, names: ReadonlySet<string>) {
    this.#member = member;
    this.#names = names;
    embargoes.set(member, this);
    inForce++;
  }

  /** How many puts wait for it. */
  get held(): number {
    return [...this.#held].filter(({ pending }) => pending.waiting).length;
  }

  holds(put: Branch, name: string | undefined): boolean {
    if (name === undefined) this.#total = true;
    else if (name === this.#member.id || !(this.#total || this.#names.has(name))) return false;
    this.#held.add(put);
    return true;
  }

  /** The puts proceed in their order, when the ensemble next settles. */
  lift(): void {
    embargoes.delete(this.#member);
    inForce--;
    for (const put of this.#held) put.wake();
  }
}

export function anyEmbargo(): boolean {
  return inForce > 0;
}

/** Whether a put to a name, or without one to a group, must wait. If so, it is tried again when it may go. */
export function embargoed(put: Branch, name?: string): boolean {
  return inForce > 0 && embargoes.get(put.subject)?.holds(put, name) === true;
}
