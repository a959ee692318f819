import { InvalidValueError } from "#base";
import {
  AgeQueue,
  equal,
  expose,
  fits,
  formatValue,
  type Pattern,
  type Stored,
  snapshot,
  type Tuple,
  toPoint,
  unboxed,
  type Value,
} from "#knowledge";
import type { RuntimeCore } from "../model/core.ts";
import type { Member, TupleTracker } from "../model/member.ts";

/** Checks an attribute's value at the border. Undefined is an absent attribute. */
export function toAttributeValue(core: RuntimeCore, name: string, input: unknown): Value | undefined {
  if (input === undefined) return undefined;
  const value = snapshot(input, `attribute ${name}`, core.limits);
  if (name === "position" && core.environment.needsPositions && toPoint(value) === undefined) {
    throw new InvalidValueError(
      `attribute position must be [x, y] or [x, y, z] when a range is set, not ${formatValue(value)}`,
    );
  }
  return value;
}

/** Sets a checked attribute, and tells the index, the waiters and the event stream. */
export function assignAttribute(member: Member, name: string, value: Value | undefined): void {
  const { core } = member;
  const previous = member.values[name];
  core.tracer?.setsAttribute(member, name, value);
  if (equal(previous, value)) return;
  member.setValue(name, value);
  core.index.changed(member, name, previous);
  if (name === "position") {
    member.point = unboxed(toPoint(value));
    core.epoch++;
    if (member.body === undefined) core.reach.moved(member);
    core.broadcastPeers?.placeChanged(member);
  }
  core.room.attributeChanged(member, name);
  if (!core.events.observed || !member.visible) return;
  core.emit({ type: "attribute", time: core.clock.now(), component: member.id, name, value: expose(value) });
}

/** How an attribute follows the newest tuple that matches a template. */
interface Derivation {
  readonly pattern: Pattern;
  readonly pick: ((tuple: Tuple) => unknown) | undefined;
}

/** Keeps one derived attribute of one member up to date. */
export class AttributeTracker implements TupleTracker {
  readonly name: string;
  readonly #source: Derivation;
  readonly #matches = new AgeQueue<Stored>();

  constructor(name: string, source: Derivation) {
    this.name = name;
    this.#source = source;
  }

  get pattern(): Pattern {
    return this.#source.pattern;
  }

  track(member: Member, item: Stored, present: boolean): void {
    if (!fits(this.pattern, item.tuple)) return;
    const before = this.#matches.youngest;
    if (present) this.#matches.add(item);
    else this.#matches.remove(item);
    const newest = this.#matches.youngest;
    if (newest !== before) assignAttribute(member, this.name, newest && this.#valueOf(member, newest.tuple));
  }

  #valueOf({ core, id }: Member, tuple: Tuple): Value | undefined {
    const { pick } = this.#source;
    try {
      return toAttributeValue(core, this.name, pick === undefined ? tuple.at(-1) : pick(expose(tuple)));
    } catch (error) {
      core.report(id, `attribute "${this.name}"`, error);
      return undefined;
    }
  }
}
