import { MultiMap, type Tuple } from "#knowledge";
import { permits } from "../actions/authorise.ts";
import { moveOn } from "../actions/move-on.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Peer } from "../network/asking/peer.ts";
import { Bulletin } from "./bulletin.ts";
import { Courier } from "./courier.ts";
import { Following } from "./following.ts";
import type { Codec, Neighbour } from "./neighbour.ts";
import { type Receiver, Seat } from "./seat.ts";

const byAddress = (a: Neighbour, b: Neighbour): number => a.address - b.address;

/**
 * The components that take part in one topic, such as a field, as one runtime knows them. Each talks to those that it
 * reaches, and policies judge every message as a `put` of the topic. No `action` event is emitted for one.
 */
export class Neighbourhood<Message> {
  readonly ensemble: Ensemble;
  readonly topic: Tuple;
  /** The topic as text. */
  readonly key: string;
  readonly codec: Codec<Message>;
  readonly courier: Courier<Message>;
  readonly bulletin: Bulletin<Message>;
  /** This runtime's own, by address. */
  readonly seats = new Map<number, Seat<Message>>();
  readonly #all = new Map<Party, Neighbour>();
  readonly #followed = new Set<Following<Message>>();
  readonly #byId = new MultiMap<string, Neighbour>();
  #bodies = 0;
  #namesakes = 0;

  private constructor(ensemble: Ensemble, topic: readonly string[], codec: Codec<Message>) {
    this.ensemble = ensemble;
    this.topic = Object.freeze([...topic]);
    this.key = JSON.stringify(topic);
    this.codec = codec;
    this.courier = new Courier(ensemble);
    this.bulletin = new Bulletin(this);
  }

  /** The runtime's one neighbourhood for a topic. It lasts until its last seat is left, so `join` it at once. */
  static of<Message>(ensemble: Ensemble, topic: readonly string[], codec: Codec<Message>): Neighbourhood<Message> {
    const known = ensemble.neighbourhoods.get(JSON.stringify(topic));
    if (known !== undefined) return known as Neighbourhood<Message>;
    const made = new Neighbourhood(ensemble, topic, codec);
    ensemble.neighbourhoods.set(made.key, made as Neighbourhood<unknown>);
    for (const peer of ensemble.network?.peers.values() ?? []) made.follow(peer);
    return made;
  }

  /** Whether who reaches whom can change without a change of the ensemble's `epoch`. */
  get mobile(): boolean {
    return this.#bodies > 0;
  }

  /** Whether any two in it, near each other or not, have one id. */
  get hasNamesakes(): boolean {
    return this.#namesakes > 0;
  }

  /** `receiver` gets what is sent to the seat alone. Broadcasts gather in its inbox. */
  join(member: Member, receiver?: Receiver<Message>): Seat<Message> {
    if (this.#all.has(member)) throw new TypeError(`component "${member.id}" runs ${this.topic.join(" ")} already`);
    const seat = new Seat(this, member, receiver);
    this.seats.set(seat.address, seat);
    this.add(seat);
    this.bulletin.refresh(seat);
    return seat;
  }

  leave(seat: Seat<Message>): void {
    if (!this.seats.delete(seat.address)) return;
    this.remove(seat);
    this.bulletin.left(seat);
    if (this.seats.size > 0) return;
    this.ensemble.neighbourhoods.delete(this.key);
    for (const following of this.#followed) following.cancel();
  }

  /** Asks a peer to tell of its seats, for as long as the session lasts. */
  follow(peer: Peer): void {
    const following: Following<Message> = new Following(this, peer, () => this.#followed.delete(following));
    this.#followed.add(following);
  }

  add(neighbour: Neighbour): void {
    this.#all.set(neighbour.party, neighbour);
    if (!this.#byId.add(neighbour.id, neighbour)) this.#namesakes++;
    if (neighbour.party.body !== undefined) this.#bodies++;
    this.ensemble.epoch++;
  }

  remove(neighbour: Neighbour): void {
    const { party } = neighbour;
    if (!this.#byId.remove(neighbour.id, neighbour)) this.#namesakes--;
    this.#all.delete(party);
    if (party.body !== undefined) this.#bodies--;
    this.ensemble.epoch++;
  }

  /** Those that a party reaches now. */
  around(party: Party): Neighbour[] {
    const { reach } = this.ensemble;
    const found: Neighbour[] = [];
    // Taken once, since a body works its position out each time that it is asked.
    const here = { id: party.id, position: party.position };
    for (const other of reach.around(here)?.members() ?? this.#all.keys()) {
      const neighbour = other !== party && reach.reaches(here, other) ? this.#all.get(other) : undefined;
      if (neighbour !== undefined) found.push(neighbour);
    }
    return found.sort(byAddress);
  }

  /** Asks the policies that are in this runtime, and moves them on if they agree. */
  admits(sender: Party, receiver: Party): boolean {
    if (!permits("put", this.topic, sender, receiver)) return false;
    moveOn("put", this.topic, sender, receiver);
    return true;
  }
}
