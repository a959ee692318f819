import type { Member } from "#agents";
import { InvalidValueError, LimitError, StoreError } from "#base";
import type { Session } from "#ports";
import type { Answer, AnswerOf, Request } from "../messages.ts";
import { encodeParty } from "../wire.ts";

/** One action's dealings with one peer, under one `op`. */
export interface Exchange {
  receive(answer: Answer): void;
  /** The peer has restarted from its store, and may have missed what was sent last. */
  resume(): void;
  /** The session has ended. */
  lose(reason: string): void;
}

/** An action that waits, and so must also ask each runtime that joins later. */
export interface PeerListener {
  peerJoined(peer: Peer): void;
}

/** The runtimes that this one has a session with. */
export interface PeerList {
  /** By their ids. */
  readonly peers: ReadonlyMap<string, Peer>;
  readonly waitingActions: Set<PeerListener>;
}

const ERRORS = new Map(Object.entries({ LimitError, InvalidValueError, StoreError }));

/** Another runtime, as this one's actions see it. It lasts as long as the session. */
export class Peer {
  readonly id: string;
  readonly exchanges = new Map<number, Exchange>();
  /** What to do when a component there leaves, by its address. */
  readonly bindings = new Map<string, Set<() => void>>();
  /** The loans whose work has begun, and whose holder has not been told so. They are reported with the next request. */
  readonly unreportedLoans = new Set<number>();
  ended = false;
  readonly #unsentBytes: number;
  #session: Session;
  #op = 0;
  /** The subject that was described last, with its revision at that time. Later requests leave it out. */
  #subject: Member | undefined;
  #revision = 0;

  constructor(session: Session, unsentBytes: number) {
    this.id = session.peer;
    this.#session = session;
    this.#unsentBytes = unsentBytes;
  }

  /** Registers an exchange, and returns its `op`. */
  open(exchange: Exchange): number {
    this.exchanges.set(++this.#op, exchange);
    return this.#op;
  }

  /** Refuses a new action while the peer is too far behind. */
  checkRoom(): void {
    if (this.#session.unsent <= this.#unsentBytes) return;
    throw new LimitError(
      `more than ${this.#unsentBytes} bytes wait to be sent to runtime ${this.id} (limits.unsentBytes)`,
    );
  }

  send(request: Request, subject?: Member): void {
    if (this.ended) return;
    if (this.unreportedLoans.size > 0) this.#reportLoans();
    const known = subject === undefined || (subject === this.#subject && subject.revision === this.#revision);
    this.#session.send(JSON.stringify(known ? request : { ...request, subject: encodeParty(subject) }));
    if (!known) [this.#subject, this.#revision] = [subject, subject.revision];
  }

  /** Sends a request that the peer processes before it acts on any later acknowledgement from here. */
  sendBeforeAcks(request: Request): void {
    this.send(request);
    this.#session.precedeAcks();
  }

  errorFrom({ name, message }: AnswerOf<"error">): Error {
    return new (ERRORS.get(name) ?? Error)(`at runtime ${this.id}: ${message}`);
  }

  /** Repeats every open exchange, in its first order. The peer may then forget whatever was not repeated. */
  resume(session: Session): void {
    this.#session = session;
    this.#subject = undefined;
    this.unreportedLoans.clear();
    for (const exchange of [...this.exchanges.values()]) exchange.resume();
    this.send({ type: "resumed" });
  }

  left(address: string): void {
    for (const unbind of this.bindings.get(address) ?? []) unbind();
  }

  end(reason: string): void {
    this.ended = true;
    for (const address of this.bindings.keys()) this.left(address);
    for (const exchange of this.exchanges.values()) exchange.lose(reason);
    this.exchanges.clear();
  }

  /**
   * The reports share a frame with the next request. The holder thus emits a take's event before it serves that
   * request.
   */
  #reportLoans(): void {
    for (const op of this.unreportedLoans) {
      const request: Request = { type: "keep", op, loan: false, working: true };
      this.#session.send(JSON.stringify(request));
    }
    this.unreportedLoans.clear();
  }
}
