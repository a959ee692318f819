import { LimitError } from "#base";
import { type Attributes, encodeValue, type Json, type Value } from "#knowledge";
import { encodeParty } from "../network/wire.ts";
import type { Follower } from "./followers.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { Seat } from "./seat.ts";
import type { Visitor } from "./visitor.ts";

/** A peer this many bytes behind gets no more broadcasts, which would be stale by the time that they arrive. */
const BACKLOG = 1024 * 1024;

/** A seat as the followers know it. */
interface Told {
  readonly revision: number;
  readonly time: number;
  readonly values: ReadonlyMap<string, Value | undefined>;
}

function changes(told: Told | undefined, values: Attributes): [string, Value | undefined][] {
  return Object.entries(values).filter(([name, value]) => name !== "id" && value !== told?.values.get(name));
}

/** What a neighbourhood tells the runtimes that follow it: its seats, their attributes and their messages. */
export class Bulletin<Message> {
  readonly #neighbourhood: Neighbourhood<Message>;
  readonly #told = new Map<Seat<Message>, Told>();

  constructor(neighbourhood: Neighbourhood<Message>) {
    this.#neighbourhood = neighbourhood;
  }

  get #followers(): ReadonlyMap<string, Follower> | undefined {
    const { ensemble, key } = this.#neighbourhood;
    return ensemble.network?.followers.of(key);
  }

  /** Tells a new follower of every seat. The others are brought up to date first, so that all know the same. */
  introduce(follower: Follower): void {
    for (const seat of this.#neighbourhood.seats.values()) {
      this.#update(seat, this.#followers?.values() ?? []);
      follower.tell({ kind: "seat", seat: seat.address, party: encodeParty(seat.party) });
    }
  }

  /** Tells the followers what has changed about a seat. */
  refresh(seat: Seat<Message>): void {
    const followers = this.#followers;
    if (followers !== undefined && this.#neighbourhood.seats.has(seat.address)) this.#update(seat, followers.values());
  }

  left(seat: Seat<Message>): void {
    this.#told.delete(seat);
    for (const follower of this.#followers?.values() ?? []) follower.tell({ kind: "left", seat: seat.address });
  }

  send(from: Seat<Message>, to: Visitor, message: Message): boolean {
    const { codec, ensemble } = this.#neighbourhood;
    const follower = this.#followers?.get(to.peer);
    const { unsentBytes } = ensemble.limits;
    if ((follower?.service.session?.unsent ?? 0) > unsentBytes)
      throw new LimitError(`more than ${unsentBytes} bytes wait to be sent to runtime ${to.peer} (limits.unsentBytes)`);
    this.refresh(from);
    follower?.tell({ kind: "send", from: from.address, to: [to.seat], message: codec.encode(message, to) });
    return follower !== undefined;
  }

  /** The visitors from one runtime who get the same part of the message share one copy of it. */
  broadcast(from: Seat<Message>, visitors: readonly Visitor[], message: Message): void {
    const copies = new Map<string, { readonly follower: Follower; readonly to: number[]; readonly json: Json }>();
    for (const visitor of visitors) {
      const follower = this.#followers?.get(visitor.peer);
      if (follower === undefined || (follower.service.session?.unsent ?? 0) > BACKLOG) continue;
      const json = this.#neighbourhood.codec.encode(message, visitor);
      const key = visitor.peer + JSON.stringify([json]);
      const copy = copies.get(key) ?? { follower, to: [], json };
      copy.to.push(visitor.seat);
      copies.set(key, copy);
    }
    for (const { follower, to, json } of copies.values())
      follower.tell({ kind: "cast", from: from.address, to, message: json });
  }

  #update(seat: Seat<Message>, followers: Iterable<Follower>): void {
    const { id, revision, values, body, ensemble } = seat.party;
    const told = this.#told.get(seat);
    if (told?.revision === revision && (body === undefined || told.time === ensemble.clock.now())) return;
    const changed = changes(told, values);
    const attributes = changed.flatMap(([name, value]) => (value === undefined ? [] : [[name, encodeValue(value)]]));
    const absent = changed.flatMap(([name, value]) => (value === undefined ? [name] : []));
    const party = { id, attributes, motion: body && encodeParty(seat.party).motion };
    this.#told.set(seat, { revision, time: ensemble.clock.now(), values: new Map(Object.entries(values)) });
    if (told !== undefined && changed.length === 0 && body === undefined) return;
    for (const follower of followers)
      follower.tell({ kind: "seat", seat: seat.address, party, absent: absent.length > 0 ? absent : undefined });
  }
}
