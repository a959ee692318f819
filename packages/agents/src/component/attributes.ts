import { checkFunction, InvalidValueError, LOOSE_LIMITS } from "#base";
import {
  AgeQueue,
  type Data,
  equal,
  expose,
  fits,
  formatValue,
  type Match,
  type Pattern,
  type Stored,
  snapshot,
  type TemplateOf,
  type Tuple,
  toPattern,
  toPoint,
  unboxed,
  type Value,
} from "#knowledge";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";

/** An attribute that follows a component's knowledge. `fromTuple` makes one. */
export class DerivedAttribute {
  readonly pattern: Pattern;
  readonly pick: ((tuple: Tuple) => unknown) | undefined;

  constructor(pattern: Pattern, pick: ((tuple: Tuple) => unknown) | undefined) {
    this.pattern = pattern;
    this.pick = pick;
  }
}

/**
 * An attribute that follows the newest matching tuple: its last field, or what `pick` makes of it. It is absent
 * while no tuple matches.
 *
 * @example attributes: { position: fromTuple(["gps", Number, Number], ([, x, y]) => [x, y]) }
 */
export function fromTuple<const T extends readonly unknown[], V>(
  template: TemplateOf<T>,
  pick?: (tuple: Match<T>) => Value | undefined | (V & Data<V>),
): DerivedAttribute {
  if (pick !== undefined) checkFunction(pick, "the second argument of fromTuple");
  return new DerivedAttribute(toPattern(template, LOOSE_LIMITS), pick as DerivedAttribute["pick"]);
}

/** Checks an attribute's value at the border. Undefined is an absent attribute. */
export function toAttributeValue(ensemble: Ensemble, name: string, input: unknown): Value | undefined {
  if (input === undefined) return undefined;
  const value = snapshot(input, `attribute ${name}`, ensemble.limits);
  if (name === "position" && ensemble.environment.needsPositions && toPoint(value) === undefined) {
    throw new InvalidValueError(
      `attribute position must be [x, y] or [x, y, z] when a range is set, not ${formatValue(value)}`,
    );
  }
  return value;
}

/** Sets a checked attribute, and tells the index, the waiters and the event stream. */
export function assignAttribute(member: Member, name: string, value: Value | undefined): void {
  const previous = member.values[name];
  if (equal(previous, value)) return;
  const { ensemble } = member;
  member.record(name, value);
  ensemble.index.changed(member, name, previous);
  if (name === "position") {
    member.point = unboxed(toPoint(value));
    ensemble.epoch++;
    if (member.body === undefined) ensemble.reach.moved(member);
  }
  ensemble.room.attributeChanged(member, name);
  if (!ensemble.events.observed || !member.visible) return;
  ensemble.emit({ type: "attribute", time: ensemble.clock.now(), component: member.id, name, value: expose(value) });
}

/** Keeps one derived attribute of one member up to date. */
export class Follower {
  readonly name: string;
  readonly #source: DerivedAttribute;
  readonly #matches = new AgeQueue<Stored>();

  constructor(name: string, source: DerivedAttribute) {
    this.name = name;
    this.#source = source;
  }

  track(member: Member, item: Stored, present: boolean): void {
    if (!fits(this.#source.pattern, item.tuple)) return;
    const before = this.#matches.youngest;
    if (present) this.#matches.add(item);
    else this.#matches.remove(item);
    const newest = this.#matches.youngest;
    if (newest !== before) assignAttribute(member, this.name, newest && this.#valueOf(member, newest.tuple));
  }

  #valueOf({ ensemble, id }: Member, tuple: Tuple): Value | undefined {
    const { pick } = this.#source;
    try {
      return toAttributeValue(ensemble, this.name, pick === undefined ? tuple.at(-1) : pick(expose(tuple)));
    } catch (error) {
      ensemble.report(id, `attribute "${this.name}"`, error);
      return undefined;
    }
  }
}
