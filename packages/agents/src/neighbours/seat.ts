import type { Member } from "../ensemble/member.ts";
import { Inbox, Letter } from "./inbox.ts";
import type { Neighbour } from "./neighbour.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import { Visitor } from "./visitor.ts";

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
  /** The ensemble's epoch for which `#neighbours` holds. */
  #foundAt = -1;
  /** The last broadcast, if no policy, weather or network had a say in who got it, and the epoch at that time. */
  #standing: Letter<Message, Neighbour> | undefined;
  #sentAt = -1;

  constructor(neighbourhood: Neighbourhood<Message>, member: Member, receiver: Receiver<Message> | undefined) {
    this.address = member.ensemble.nextAge();
    this.id = member.id;
    this.party = member;
    this.neighbourhood = neighbourhood;
    this.receiver = receiver;
  }

  /** Those in reach now. It is the same array for as long as they are the same. */
  neighbours(): readonly Neighbour[] {
    const { neighbourhood } = this;
    const { epoch } = neighbourhood.ensemble;
    neighbourhood.bulletin.refresh(this);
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
    if (!neighbourhood.ensemble.reach.reaches(party, to.party) || !neighbourhood.admits(party, to.party)) return false;
    if (to instanceof Visitor) return neighbourhood.bulletin.send(this, to, message);
    return to instanceof Seat && neighbourhood.courier.carry(message, this, to);
  }

  /** Leaves a message in the inbox of every neighbour, at best, in place of the last one. */
  broadcast(message: Message, now: number): void {
    const { neighbourhood, party } = this;
    const letter = new Letter<Message, Neighbour>(this, party.position, message, now);
    const { clock, environment, epoch } = neighbourhood.ensemble;
    const { weather } = environment;
    const visitors: Visitor[] = [];
    let judged = party.policy !== undefined;
    for (const to of this.neighbours()) {
      judged ||= to.party.policy !== undefined;
      const delay = to instanceof Seat ? (weather?.() ?? 0) : 0;
      if (delay === Infinity || !neighbourhood.admits(party, to.party)) continue;
      if (to instanceof Visitor) visitors.push(to);
      else if (to instanceof Seat && delay === 0) to.inbox.receive(letter);
      else if (to instanceof Seat) clock.at(letter.time + delay, () => to.inbox.receive(letter));
    }
    if (visitors.length > 0) neighbourhood.bulletin.broadcast(this, visitors, letter.message);
    const steady = !judged && visitors.length === 0 && weather === undefined && !neighbourhood.mobile;
    this.#standing = steady ? letter : undefined;
    this.#sentAt = epoch;
    if (!steady) return;
    // The letter stands for as long as this list would hold.
    this.#neighbours = NOBODY;
    this.#foundAt = -1;
  }

  /**
   * Repeats the last broadcast, if all who would get it now have it already and nobody else has. Only then may the
   * sender change that message in place.
   */
  renew(now: number): boolean {
    const { neighbourhood } = this;
    const standing = this.#standing;
    if (!standing?.held || this.#sentAt !== neighbourhood.ensemble.epoch) return false;
    standing.time = now;
    neighbourhood.bulletin.refresh(this);
    return true;
  }

  leave(): void {
    this.receiver = undefined;
    this.neighbourhood.leave(this);
  }
}
