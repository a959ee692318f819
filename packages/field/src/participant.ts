import type { Self } from "scel";
import { assignAttribute, type Member, scopeOf, toAttributeValue } from "#agents";
import { type Cancel, messageOf, quote, repeat } from "#base";
import { equal, expose, holds, type Point, type Value } from "#knowledge";
import { type Neighbour, Neighbourhood, type Seat } from "#neighbours";
import { Device } from "./calculus/device.ts";
import type { Domain } from "./calculus/domain.ts";
import { type Frame, overwrite } from "./calculus/frame.ts";
import type { Witness } from "./calculus/witness.ts";
import { FRAMES } from "./codec.ts";
import type { FieldSettings } from "./field-agent.ts";
import { namesake } from "./namesakes.ts";
import { joinWitness, leaveWitness } from "./witnesses.ts";

/** Reading the stack makes a round some thirty times dearer, so a field's first rounds are inspected, and then a few. */
const FIRST_ROUNDS = 256;
const ONE_ROUND_IN = 1021;

/** A component as the device of one field. */
export class Participant extends Device<Neighbour> {
  readonly #self: Self;
  readonly #member: Member;
  readonly #settings: FieldSettings;
  readonly #seat: Seat<Frame>;
  readonly #witness: Witness;
  #rounds = 0;
  readonly #cancel: Cancel;
  /** What the last round threw, so that the same fault is not reported in every round. */
  #fault: string | undefined = undefined;
  /** The inbox's count of senders at which they were known to have distinct ids. */
  #distinctAt = 0;
  #suspectedAt = -Infinity;

  constructor(self: Self, settings: FieldSettings) {
    const { member } = scopeOf(self);
    const { core } = member;
    if (member.derives(settings.name))
      throw new TypeError(`attribute "${settings.name}" follows a tuple, so a field cannot have that name`);
    const seat = Neighbourhood.of(core, ["field", settings.name], FRAMES).join(member);
    super(seat, seat.inbox, core.limits);
    this.#self = self;
    this.#member = member;
    this.#settings = settings;
    this.#seat = seat;
    this.#witness = joinWitness(core.environment.clock, settings.name);
    // Devices that all began at once would fire in the order of their making, and news would cross them in one instant.
    const start = core.clock.now() + settings.period * self.random();
    this.#cancel = repeat(
      core.clock,
      { start, period: settings.period, count: 0, synchronous: true },
      this.#fire.bind(this),
    );
  }

  get position(): Point | undefined {
    return this.#member.position;
  }

  sense(name: string): Value | undefined {
    return expose(this.#member.values[name]);
  }

  random(): number {
    return this.#member.random.next();
  }

  stop(): void {
    this.#cancel();
    this.#seat.leave();
    leaveWitness(this.#member.core.environment.clock, this.#settings.name);
    assignAttribute(this.#member, this.#settings.name, undefined);
  }

  protected override neighbours(everyone: Domain): Domain {
    const { among } = this.#settings;
    if (among === undefined) return everyone;
    const { letters } = this.inbox;
    return everyone.filter(
      (i) => letters[i] !== undefined && holds(among, this.#member.values, letters[i].from.party.values),
    );
  }

  protected accept(result: unknown): void {
    const member = this.#member;
    const { name } = this.#settings;
    if (equal(member.values[name], result as Value)) return;
    assignAttribute(member, name, toAttributeValue(member.core, name, result));
  }

  /** A new array would live for a whole period, which is long enough to burden the collector, so the old one is reused. */
  protected post(frame: Frame): void {
    const { message, lastRound } = this;
    if (frame.length === message.length && this.#seat.renew(frame, lastRound)) {
      if (frame !== message) overwrite(message, frame);
      return;
    }
    // Earlier letters may still be held, and must not change with this one.
    this.message = frame === message ? frame.slice() : frame;
    this.#seat.broadcast(this.message, lastRound);
  }

  #fire(): void {
    const { core } = this.#member;
    const { program, retention, act, name } = this.#settings;
    const now = core.clock.now();
    const witness = this.#witness;
    const inspected = witness.rounds < FIRST_ROUNDS || (this.#rounds++ + this.address) % ONE_ROUND_IN === 0;
    try {
      this.inbox.expire(now - retention);
      if (this.#seat.neighbourhood.hasNamesakes && this.inbox.senders !== this.#distinctAt) this.#checkIds(now);
      const result = this.round(program, now, inspected ? witness : undefined);
      // What it does may be asynchronous, and the clock must let that drain.
      if (act !== undefined) void core.clock.pace();
      const acted = act?.(result as never, this.#self);
      if (acted instanceof Promise)
        acted.catch((error: unknown) => this.#complain(error, `act of field ${quote(name)}`));
      else this.#fault = undefined;
    } catch (error) {
      this.#complain(error, `field ${quote(name)}`);
    }
  }

  #checkIds(now: number): void {
    const { id, inbox } = this;
    const twice = namesake(id, inbox.letters, -Infinity) !== undefined;
    if (twice && this.#suspectedAt === -Infinity) this.#suspectedAt = now;
    const proven = twice ? namesake(id, inbox.letters, this.#suspectedAt) : undefined;
    if (twice && proven === undefined) return;
    this.#distinctAt = inbox.senders;
    this.#suspectedAt = -Infinity;
    if (proven === undefined) return;
    const error = new Error(
      `two devices here have the id ${quote(proven)}, and a field tells devices apart by their ids`,
    );
    this.#member.core.report(id, `field ${quote(this.#settings.name)}`, error);
  }

  #complain(error: unknown, part: string): void {
    const { core } = this.#member;
    const fault = messageOf(error);
    if (fault !== this.#fault && scopeOf(this.#self).live) core.report(this.id, part, error, scopeOf(this.#self).agent);
    this.#fault = fault;
  }
}
