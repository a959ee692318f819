import { type Member, type Party, passMessage, type RuntimeCore } from "#agents";
import { MultiMap } from "#knowledge";
import { type Network, networkOf, type Peer } from "#protocol";
import { MessageQueue } from "./message-queue.ts";
import type { Codec, Neighbour } from "./neighbour.ts";
import { Publisher } from "./publisher.ts";
import { type Receiver, Seat } from "./seat.ts";
import { TopicSubscription } from "./subscription.ts";
import { type SubscribedPeer, type Topic, type Topics, topicsOf } from "./topics.ts";

const byAddress = (a: Neighbour, b: Neighbour): number => a.address - b.address;

/**
 * The components that take part in one topic, such as a field, as one runtime knows them. Each talks to those that it
 * reaches, and policies judge every message as a `put` of the topic. No `action` event is emitted for one.
 */
export class Neighbourhood<Message> implements Topic {
  readonly core: RuntimeCore;
  readonly topic: readonly string[];
  /** The topic as text. */
  readonly key: string;
  readonly topics: Topics;
  readonly codec: Codec<Message>;
  readonly queue: MessageQueue<Message>;
  readonly publisher: Publisher<Message>;
  /** The seats in this runtime, by address. */
  readonly seats = new Map<number, Seat<Message>>();
  readonly #all = new Map<Party, Neighbour>();
  readonly #subscriptions = new Set<TopicSubscription<Message>>();
  readonly #byId = new MultiMap<string, Neighbour>();
  #bodies = 0;
  #namesakes = 0;

  private constructor(core: RuntimeCore, topic: readonly string[], codec: Codec<Message>) {
    this.core = core;
    this.topic = Object.freeze([...topic]);
    this.key = JSON.stringify(topic);
    this.topics = topicsOf(core);
    this.codec = codec;
    this.queue = new MessageQueue(core);
    this.publisher = new Publisher(this);
  }

  /** The runtime's one neighbourhood for a topic. It lasts until its last seat is left, so `join` it at once. */
  static of<Message>(core: RuntimeCore, topic: readonly string[], codec: Codec<Message>): Neighbourhood<Message> {
    const known = topicsOf(core).joined.get(JSON.stringify(topic));
    if (known !== undefined) return known as Neighbourhood<Message>;
    const made = new Neighbourhood(core, topic, codec);
    made.topics.joined.set(made.key, made);
    const network = networkOf(core);
    if (network !== undefined) for (const peer of network.peers.values()) made.subscribeAt(network, peer);
    return made;
  }

  /** Whether who reaches whom can change without a change of the runtime's `epoch`. */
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
    this.publisher.refresh(seat);
    return seat;
  }

  leave(seat: Seat<Message>): void {
    if (!this.seats.delete(seat.address)) return;
    this.remove(seat);
    this.publisher.left(seat);
    if (this.seats.size > 0) return;
    this.topics.joined.delete(this.key);
    for (const subscription of this.#subscriptions) subscription.cancel();
  }

  subscribeAt(network: Network, peer: Peer): void {
    const subscription = new TopicSubscription(this, network, peer, () => this.#subscriptions.delete(subscription));
    this.#subscriptions.add(subscription);
  }

  introduce(subscriber: SubscribedPeer): void {
    this.publisher.introduce(subscriber);
  }

  add(neighbour: Neighbour): void {
    this.#all.set(neighbour.party, neighbour);
    if (!this.#byId.add(neighbour.id, neighbour)) this.#namesakes++;
    if (neighbour.party.body !== undefined) this.#bodies++;
    this.core.epoch++;
  }

  remove(neighbour: Neighbour): void {
    const { party } = neighbour;
    if (!this.#byId.remove(neighbour.id, neighbour)) this.#namesakes--;
    this.#all.delete(party);
    if (party.body !== undefined) this.#bodies--;
    this.core.epoch++;
  }

  /** Those that a party reaches now. */
  around(party: Party): Neighbour[] {
    const { reach } = this.core;
    const found: Neighbour[] = [];
    // Taken once, since a body works its position out each time that it is asked.
    const here = { id: party.id, position: party.position, body: party.body };
    for (const other of reach.around(here)?.members() ?? this.#all.keys()) {
      const neighbour = other !== party && reach.reaches(here, other) ? this.#all.get(other) : undefined;
      if (neighbour !== undefined) found.push(neighbour);
    }
    return found.sort(byAddress);
  }

  /** Whether the policies in this runtime let one message pass. If so, it counts against them. */
  admits(sender: Party, receiver: Party): boolean {
    return passMessage(this.topic, sender, receiver);
  }
}
