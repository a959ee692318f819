import type { Member } from "#agents";
import { Inbox, Letter, NoisyLetter } from "./inbox.ts";
import type { Neighbour } from "./neighbour.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import { RemoteSeat } from "./remote-seat.ts";

export type Receiver<Message> = (message: Message, from: Neighbour) => void;

const NOBODY: readonly Neighbour[] = [];

/** One component's part in a neighbourhood. Messages must be immutable, since receivers share them. */
export class Seat<Message> implements Neighbour {
  readonly address: number;
  readonly id: string;
  readonly party: Member;
  readonly neighbourhood: Neighbourhood<Message>;
  readonly inbox = new Inbox<Message, Neighbour>();
  /** Undefined once it has left. */
  receiver: Receiver<Message> | undefined;
  #neighbours = NOBODY;
  /** The runtime's epoch for which `#neighbours` holds. */
  #foundAt = -1;
  /** The last broadcast, if no policy, radio or peer had a say in who got it. */
  #renewable: Letter<Message, Neighbour> | undefined;
  /** The runtime's epoch at the last broadcast. */
  #sentAt = -1;
  /** How many were in reach of it. */
  #audience = 0;

  constructor(neighbourhood: Neighbourhood<Message>, member: Member, receiver: Receiver<Message> | undefined) {
    this.address = member.core.nextAge();
    this.id = member.id;
    this.party = member;
    this.neighbourhood = neighbourhood;
    this.receiver = receiver;
  }

  /** Those in reach now. It is the same array for as long as they are the same. */
  neighbours(): readonly Neighbour[] {
    const { neighbourhood } = this;
    const { epoch } = neighbourhood.core;
    neighbourhood.publisher.refresh(this);
    if (epoch === this.#foundAt && !neighbourhood.mobile) return this.#neighbours;
    const [before, found] = [this.#neighbours, neighbourhood.around(this.party)];
    if (found.length !== before.length || found.some((each, i) => each !== before[i])) this.#neighbours = found;
    this.#foundAt = epoch;
    return this.#neighbours;
  }

  /**
   * Sends to one neighbour. Messages between two seats arrive once and in order while both stay, and never during
   * this call. It returns false if a policy in this runtime refuses, or the neighbour is known to be out of reach.
   */
  send(to: Neighbour, message: Message): boolean {
    const { neighbourhood, party } = this;
    if (!neighbourhood.core.reach.reaches(party, to.party) || !neighbourhood.admits(party, to.party)) return false;
    if (to instanceof RemoteSeat) return neighbourhood.publisher.send(this, to, message);
    return to instanceof Seat && neighbourhood.queue.add(message, this, to);
  }

  /** Replaces this seat's last message in every neighbour's inbox. A broadcast may be lost, and is never repeated. */
  broadcast(message: Message, now: number): void {
    const { neighbourhood, party } = this;
    const { clock, environment, epoch } = neighbourhood.core;
    const { radio } = environment;
    const neighbours = this.neighbours();
    if (radio?.transmit(party, neighbourhood.codec.size?.(message) ?? 0, now) === false) return;
    const letter = new Letter<Message, Neighbour>(this, party.position, message, now);
    const remoteSeats: RemoteSeat[] = [];
    let judged = party.policy !== undefined;
    for (const to of neighbours) {
      judged ||= to.party.policy !== undefined;
      const delay = to instanceof Seat ? (radio?.drawFieldDelay?.() ?? 0) : 0;
      // The radio decides on a copy for another runtime when it arrives there.
      if ((to instanceof Seat && radio?.loses(party, to.party, delay)) || !neighbourhood.admits(party, to.party))
        continue;
      if (to instanceof RemoteSeat) remoteSeats.push(to);
      else if (to instanceof Seat && delay === 0) to.hear(letter);
      else if (to instanceof Seat) clock.at(letter.time + delay, () => to.hear(letter));
    }
    if (remoteSeats.length > 0) neighbourhood.publisher.broadcast(this, remoteSeats, letter.message);
    const steady = !judged && remoteSeats.length === 0 && radio?.perfect !== false && !neighbourhood.mobile;
    this.#renewable = steady ? letter : undefined;
    this.#sentAt = epoch;
    this.#audience = neighbours.length;
    if (!steady) return;
    // The list is dropped to save memory. While it would still hold, the letter is renewed and no list is needed.
    this.#neighbours = NOBODY;
    this.#foundAt = -1;
  }

  /**
   * Repeats the last broadcast, if all who would get it now have it already and nobody else has. Only then may the
   * sender change that message in place, into `next`.
   */
  renew(next: Message, now: number): boolean {
    const { neighbourhood } = this;
    const letter = this.#renewable;
    if (!letter?.held || this.#sentAt !== neighbourhood.core.epoch) return false;
    letter.time = now;
    neighbourhood.publisher.refresh(this);
    const { radio } = neighbourhood.core.environment;
    if (radio?.transmit(this.party, neighbourhood.codec.size?.(next) ?? 0, now))
      radio.traffic.delivered += this.#audience;
    return true;
  }

  /** Takes a neighbour's broadcast into the inbox. */
  hear(letter: Letter<Message, Neighbour>): void {
    const { radio } = this.neighbourhood.core.environment;
    const rangeFactor = radio?.drawRangeFactor?.();
    this.inbox.receive(rangeFactor === undefined ? letter : new NoisyLetter(letter, rangeFactor));
    if (radio !== undefined) radio.traffic.delivered++;
  }

  leave(): void {
    this.receiver = undefined;
    this.neighbourhood.leave(this);
  }
}
