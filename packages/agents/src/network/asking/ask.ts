import { LOOSE_LIMITS, ProtocolError } from "#base";
import { decodeTuple, type Tuple } from "#knowledge";
import type { Read } from "../../actions/read.ts";
import type { Party } from "../../ensemble/party.ts";
import { LeaseLostError } from "../../errors.ts";
import { emitDoubt } from "../doubt.ts";
import type { Answer, AnswerOf, RequestOf } from "../messages.ts";
import { decodeParty } from "../wire.ts";
import type { Exchange, Peer } from "./peer.ts";

export type Want = Omit<RequestOf<"want">, "op">;

export interface Offered {
  /** Its place in the offer. */
  readonly index: number;
  readonly holder: Party;
  readonly tuple: Tuple;
}

/**
 * - `asked`: the peer has the turn. `waiting`: it has said that it has nothing yet.
 * - `offered`, `granted`, `on loan`: this side has the turn.
 * - `accepting`, `returning`, `finishing`: an answer is owed, and is asked for again after the peer's restart.
 */
type State = "asked" | "waiting" | "offered" | "accepting" | "granted" | "on loan" | "returning" | "finishing" | "over";

/** The actor's side of offer, accept and grant with one peer. It wakes its branch whenever there is news. */
export class Ask implements Exchange {
  state: State = "asked";
  /** What is offered, and later what is granted. */
  items: readonly Offered[] = [];
  attempt = 1;
  /** Whether the peer has said that it has a component with the name asked for. */
  named = false;
  /** Whether a policy holds a tuple back, so that any change of the subject may matter. */
  withheld = false;
  readonly peer: Peer;
  readonly #read: Read;
  readonly #want: Want;
  readonly #op: number;
  #revision: number;
  #sure = false;
  #abandoned = false;
  /** Whether the peer has restarted since the accept, and so has forgotten the want. */
  #forgotten = false;
  #finished: ((error?: Error) => void) | undefined;

  constructor(peer: Peer, read: Read, want: Want) {
    this.peer = peer;
    this.#read = read;
    this.#want = want;
    this.#revision = read.subject.revision;
    this.#op = peer.open(this);
    this.#ask();
  }

  /** Whether it is still open if the peer has a tuple to give now. */
  get undecided(): boolean {
    return this.state !== "waiting" && this.state !== "over";
  }

  /** Sends the subject's attributes again if they have changed. */
  refresh(): void {
    const { subject } = this.#read;
    if (this.#revision === subject.revision || (this.state !== "asked" && this.state !== "waiting")) return;
    this.#revision = subject.revision;
    this.peer.send({ type: "update", op: this.#op }, subject);
  }

  /** Accepting nothing declines the offer, and the peer looks on. */
  accept(items: readonly Offered[]): void {
    this.items = items;
    this.withheld ||= items.length === 0;
    this.#sure &&= items.length > 0;
    this.state = items.length === 0 ? "asked" : this.#sure ? "granted" : "accepting";
    this.#sendAccept();
  }

  /** Ends a grant. The tuples in `back` return to their places, and the others are the actor's. */
  release(back: readonly Offered[]): void {
    this.items = back;
    if (!this.#sure) this.#sendRelease();
    if (back.length === 0 || this.#sure) this.#close();
    else if (!this.peer.ended) this.state = "returning";
    else this.#doubt("its session has ended");
  }

  borrow(): void {
    this.state = "on loan";
  }

  /** Settles once the peer has said whether the loan still stood. */
  finish(): Promise<void> {
    this.state = "finishing";
    this.peer.send({ type: "finish", op: this.#op });
    return new Promise((resolve, reject) => {
      this.#finished = (error) => (error === undefined ? resolve() : reject(error));
    });
  }

  /** The action no longer wants anything from this peer. */
  abandon(): void {
    this.#abandoned = true;
    if (this.state === "granted") this.release(this.items);
    else if (["asked", "waiting", "offered", "on loan"].includes(this.state)) {
      this.peer.send({ type: "cancel", op: this.#op });
      this.#close();
    }
  }

  receive(answer: Answer): void {
    switch (answer.type) {
      case "offer":
        this.#offered(answer);
        break;
      case "none":
        this.named = answer.named === true;
        if (this.#want.mode === "all") this.#close();
        else if (this.state === "asked") this.state = "waiting";
        break;
      case "withheld":
        this.withheld = true;
        break;
      case "grant":
        if (this.state !== "accepting") throw new ProtocolError("a grant came without an accept");
        this.#granted(answer);
        break;
      case "refuse":
        this.state = "asked";
        if (this.#abandoned) this.abandon();
        else if (this.#forgotten) this.#ask();
        break;
      case "closed":
        if (this.state === "returning" && !answer.ok) break;
        this.#end(answer.ok ? undefined : new LeaseLostError("the lease has run out, and the tuple has gone back"));
        break;
      case "error":
        this.#end(this.peer.errorFrom(answer));
        if (!this.#abandoned) this.#read.pending.cancel(this.peer.errorFrom(answer));
        break;
      default:
        throw new ProtocolError(`"${answer.type}" is no answer to a want`);
    }
    this.#wake();
  }

  resume(): void {
    this.#forgotten = true;
    if (this.state === "accepting") this.#sendAccept();
    else if (this.state === "returning") this.#sendRelease();
    else if (this.state === "finishing") this.peer.send({ type: "finish", op: this.#op });
    else if (this.state !== "granted" && this.state !== "on loan") this.#ask();
    else if (!this.#sure) this.peer.send({ type: "keep", op: this.#op, loan: this.#want.mode === "loan" });
  }

  lose(reason: string): void {
    if (this.state === "accepting" || this.state === "returning") this.#doubt(reason);
    // A plain grant stands although its session has ended.
    if (this.state !== "granted" || this.#want.mode === "loan") {
      this.#end(new LeaseLostError(`the session with runtime ${this.peer.id} has ended: ${reason}`));
    }
    this.#wake();
  }

  #ask(): void {
    [this.state, this.#forgotten, this.#revision] = ["asked", false, this.#read.subject.revision];
    this.peer.send({ ...this.#want, op: this.#op }, this.#read.subject);
  }

  #sendAccept(): void {
    this.peer.send({ type: "accept", op: this.#op, pick: this.items.map(({ index }) => index) }, this.#read.subject);
  }

  #sendRelease(): void {
    this.peer.send({ type: "release", op: this.#op, back: this.items.map(({ index }) => index) });
  }

  #offered({ holders, items, sure = false }: AnswerOf<"offer">): void {
    const parties = holders.map(({ party }) => decodeParty(this.#read.subject.ensemble, party));
    this.items = items.map(({ holder, tuple }, index) => {
      try {
        return {
          index,
          holder: parties[holder] ?? fail("it names no holder"),
          tuple: decodeTuple(tuple, LOOSE_LIMITS),
        };
      } catch (error) {
        throw new ProtocolError(`an offer is faulty: ${error}`);
      }
    });
    this.#sure = sure && this.#want.action === "qry";
    if (this.#want.mode === "watch") for (const item of this.items) this.#read.receive(item, this);
    else this.state = "offered";
  }

  #granted({ pick, attempt }: AnswerOf<"grant">): void {
    const granted = new Set(pick);
    this.items = this.items.filter(({ index }) => granted.has(index));
    this.attempt = attempt;
    this.state = "granted";
    if (this.#abandoned) this.abandon();
  }

  #doubt(reason: string): void {
    if (this.#want.action === "get" && this.#want.mode !== "loan") {
      for (const { holder, tuple } of this.items)
        emitDoubt(this.#read.subject.ensemble, { peer: this.peer.id, holder: holder.id, tuple, reason });
    }
    this.#close();
  }

  #end(error: Error | undefined): void {
    const lent = this.state === "on loan";
    this.#close();
    this.#finished?.(error);
    if (lent) this.#read.pending.cancel(error);
  }

  #close(): void {
    this.state = "over";
    this.peer.exchanges.delete(this.#op);
  }

  #wake(): void {
    if (!this.#abandoned) this.#read.wake();
  }
}

function fail(reason: string): never {
  throw new Error(reason);
}
