import { type Pattern, type Stored, TupleSpace } from "#knowledge";
import type { Member } from "./member.ts";

/**
 * The tuples of all members in one index, so that a look-up in a large group need not ask each member. It covers
 * only the lengths of tuple that such look-ups have asked for, and costs nothing before the first.
 */
export class Holdings {
  readonly #members: Iterable<Member>;
  readonly #byLength: (TupleSpace | undefined)[] = [];
  readonly #holders = new Map<Stored, Member>();

  constructor(members: Iterable<Member>) {
    this.#members = members;
  }

  /** Whether it has no index yet. */
  get idle(): boolean {
    return this.#byLength.length === 0;
  }

  add(holder: Member, item: Stored): void {
    if (this.idle) return;
    const space = this.#byLength[item.tuple.length];
    if (space === undefined || !holder.visible) return;
    space.add(item);
    this.#holders.set(item, holder);
  }

  remove(item: Stored): void {
    if (this.#holders.size > 0 && this.#holders.delete(item)) this.#byLength[item.tuple.length]?.reserve(item);
  }

  /** Visits the matches oldest first, until `visit` returns true. */
  search(pattern: Pattern, visit: (holder: Member, item: Stored) => boolean): void {
    const space = this.#byLength[pattern.length] ?? this.#cover(pattern.length);
    space.find(pattern, (item) => visit(this.#holders.get(item) as Member, item));
  }

  #cover(length: number): TupleSpace {
    const space = new TupleSpace();
    this.#byLength[length] = space;
    const held = [...this.#members].flatMap((holder) =>
      holder.repository.all().flatMap((item) => (item.tuple.length === length ? [{ holder, item }] : [])),
    );
    for (const { holder, item } of held.sort((a, b) => a.item.age - b.item.age)) this.add(holder, item);
    return space;
  }
}
