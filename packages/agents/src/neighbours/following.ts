import { LimitError, ProtocolError } from "#base";
import { toPoint } from "#knowledge";
import type { Party } from "../ensemble/party.ts";
import type { Peer } from "../network/asking/peer.ts";
import { Query } from "../network/asking/query.ts";
import { expected } from "../network/messages.ts";
import { decodeParty } from "../network/wire.ts";
import { Letter } from "./inbox.ts";
import type { Neighbour } from "./neighbour.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import { checkNews, FOLLOW, type News } from "./news.ts";
import type { Seat } from "./seat.ts";
import { Visitor } from "./visitor.ts";

/** A neighbourhood's open call at one peer, and the visitors that it has brought. */
export class Following<Message> {
  readonly #neighbourhood: Neighbourhood<Message>;
  readonly #peer: string;
  readonly #query: Query;
  readonly #visitors = new Map<number, Visitor>();
  #complained = false;

  constructor(neighbourhood: Neighbourhood<Message>, peer: Peer, ended: () => void) {
    this.#neighbourhood = neighbourhood;
    this.#peer = peer.id;
    this.#query = new Query(peer, undefined, {
      request: (op) => {
        // A peer that has restarted has lost its seats.
        this.#dismissAll();
        return { type: "call", op, name: FOLLOW, body: neighbourhood.topic };
      },
      answered: (answer) => {
        this.#hear(checkNews(expected("result", answer).body));
        return true;
      },
      failed: () => {
        this.#dismissAll();
        ended();
      },
    });
  }

  cancel(): void {
    this.#query.cancel();
    this.#dismissAll();
  }

  #hear(news: News): void {
    switch (news.kind) {
      case "seat":
        this.#seat(news.seat, decodeParty(this.#neighbourhood.ensemble, news.party), news.absent ?? []);
        break;
      case "left":
        this.#dismiss(news.seat);
        break;
      case "send":
      case "cast":
        this.#post(news);
        break;
    }
  }

  #seat(seat: number, described: Party, absent: readonly string[]): void {
    const neighbourhood = this.#neighbourhood;
    const { reach, limits } = neighbourhood.ensemble;
    const known = this.#visitors.get(seat);
    if (known === undefined && this.#visitors.size >= limits.openActions)
      throw new ProtocolError(`it has more than ${limits.openActions} seats in one topic (limits.openActions)`);
    const visitor = known ?? new Visitor(described, this.#peer, seat);
    const { party } = visitor;
    for (const [name, value] of Object.entries(described.values)) if (name !== "id") party.record(name, value);
    for (const name of absent) if (name !== "id") party.record(name, undefined);
    const moved = described.body !== undefined || described.point !== undefined || absent.includes("position");
    if (known !== undefined && !moved) return;
    this.#dismiss(seat);
    party.point = toPoint(party.values.position);
    party.body = described.body;
    this.#visitors.set(seat, visitor);
    neighbourhood.add(visitor);
    reach.add(party);
  }

  #post({ kind, from, to, message: json }: Extract<News, { kind: "send" | "cast" }>): void {
    const neighbourhood = this.#neighbourhood;
    const { ensemble, codec, courier } = neighbourhood;
    const sender = this.#visitors.get(from);
    if (sender === undefined) throw new ProtocolError("a message comes from no known seat");
    const hears = (seat: Seat<Message> | undefined): seat is Seat<Message> =>
      seat !== undefined &&
      ensemble.reach.reaches(sender.party, seat.party) &&
      neighbourhood.admits(sender.party, seat.party);
    const seats = to.map((address) => neighbourhood.seats.get(address)).filter(hears);
    if (seats[0] === undefined) return;
    let message: Message;
    try {
      message = codec.decode(json, ensemble.limits);
    } catch (error) {
      if (!(error instanceof LimitError)) throw new ProtocolError(`a neighbour's message is faulty: ${error}`);
      // The peer has wider limits, and will send the like again and again.
      if (!this.#complained) ensemble.report(seats[0].id, `a message from "${sender.id}"`, error);
      this.#complained = true;
      return;
    }
    const letter = new Letter<Message, Neighbour>(sender, sender.party.position, message, ensemble.clock.now());
    for (const seat of seats) {
      if (kind === "cast") seat.inbox.receive(letter);
      else courier.carry(message, sender, seat);
    }
  }

  #dismiss(seat: number): void {
    const visitor = this.#visitors.get(seat);
    if (visitor === undefined) return;
    this.#visitors.delete(seat);
    this.#neighbourhood.remove(visitor);
    this.#neighbourhood.ensemble.reach.remove(visitor.party);
  }

  #dismissAll(): void {
    for (const seat of this.#visitors.keys()) this.#dismiss(seat);
  }
}
