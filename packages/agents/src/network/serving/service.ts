import { InvalidValueError, LimitError, ParseError, ProtocolError } from "#base";
import type { Session } from "#ports";
import type { Party } from "../../ensemble/party.ts";
import type { Memory } from "../../store/store.ts";
import type { Answer, Request, RequestOf } from "../messages.ts";
import type { Network } from "../network.ts";
import { decodeParty, decodeTarget } from "../wire.ts";
import { deliver } from "./delivery.ts";
import { Grant } from "./grant.ts";
import type { Open } from "./guest.ts";
import { find } from "./search.ts";
import { Want } from "./want.ts";

/** What this runtime does for one life of one peer. All of it is released when that life or its session ends. */
export class Service {
  readonly network: Network;
  readonly peer: string;
  readonly life: string;
  readonly open = new Map<number, Open>();
  /** Absent after this runtime's own restart, until the peer is back. */
  session: Session | undefined;
  readonly #memories: Map<number, Memory>;
  /** Remembered from an earlier life, and not yet asked about again. */
  readonly #unclaimed: Set<number>;
  #subject: Party | undefined;

  constructor(network: Network, peer: string, life: string, memories = new Map<number, Memory>()) {
    this.network = network;
    this.peer = peer;
    this.life = life;
    this.#memories = memories;
    this.#unclaimed = new Set(memories.keys());
    for (const [op, memory] of memories) if (memory.kind === "grant") Grant.recover(this, op, memory);
  }

  receive(request: Request): void {
    if ("subject" in request && request.subject !== undefined)
      this.#subject = decodeParty(this.network.ensemble, request.subject);
    if (request.type === "resumed") {
      this.#dropUnclaimed();
      return;
    }
    this.#unclaimed.delete(request.op);
    this.attempt(request.op, () => this.#dispatch(request));
  }

  /** Turns input past this runtime's limits into an error for that one action. */
  attempt(op: number, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof LimitError || error instanceof InvalidValueError || error instanceof ParseError))
        throw error;
      this.fail(op, error);
    }
  }

  admit<T extends Open>(op: number, make: () => T): T {
    const { openActions } = this.network.ensemble.limits;
    if (this.open.has(op)) throw new ProtocolError(`op ${op} is open already`);
    if (this.open.size + this.#memories.size >= openActions) {
      throw new LimitError(`one peer may have at most ${openActions} actions open (limits.openActions)`);
    }
    const made = make();
    this.open.set(op, made);
    return made;
  }

  /** Sends an answer, after `saved` if it promises something that must survive a crash. */
  answer(answer: Answer, saved?: Promise<unknown>, acked?: () => void): void {
    this.#transmit(answer.op, JSON.stringify(answer), saved, acked);
  }

  /** As `answer`, and once the peer has it there is no need to remember the action. */
  answerForGood(answer: Answer, saved?: Promise<unknown>): void {
    this.answer(answer, saved, this.#memories.has(answer.op) ? () => this.forget(answer.op) : undefined);
  }

  /** For an answer that may be large. If the peer is too far behind, the action fails instead. */
  answerIfRoom(answer: Answer, saved?: Promise<unknown>): boolean {
    const { unsentBytes } = this.network.ensemble.limits;
    const json = JSON.stringify(answer);
    const fits = (this.session?.unsent ?? 0) + json.length <= unsentBytes;
    if (fits) this.#transmit(answer.op, json, saved, undefined);
    else {
      // Not at once: a tuple may be on its way through the waiters, and cancelling would offer it a second time.
      this.network.ensemble.defer(() => {
        this.open.get(answer.op)?.cancel();
        this.network.ensemble.settle();
      });
      this.fail(
        answer.op,
        new LimitError(`the answer would leave more than ${unsentBytes} bytes unsent (limits.unsentBytes)`),
      );
    }
    return fits;
  }

  fail(op: number, error: unknown): void {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    this.answer({ type: "error", op, name, message });
  }

  remember(op: number, memory: Memory): void {
    this.#memories.set(op, memory);
    this.network.ensemble.store?.remember(this.peer, op, memory);
  }

  forget(op: number): boolean {
    const known = this.#memories.delete(op);
    if (known) this.network.ensemble.store?.remember(this.peer, op, undefined);
    return known;
  }

  end(reason: string): void {
    this.session = undefined;
    // Waiters go first, or a loan that returns would be offered to the peer that has just gone.
    for (const each of [...this.open.values()]) if (!(each instanceof Grant)) each.cancel(reason);
    for (const each of [...this.open.values()]) each.cancel(reason);
    for (const op of [...this.#memories.keys()]) this.forget(op);
  }

  get #known(): Party {
    if (this.#subject === undefined) throw new ProtocolError("the first request has no subject");
    return this.#subject;
  }

  #transmit(op: number, json: string, saved: Promise<unknown> | undefined, acked: (() => void) | undefined): void {
    if (saved === undefined) this.session?.send(json, acked);
    else
      saved.then(
        () => this.session?.send(json, acked),
        (error: unknown) => this.fail(op, error),
      );
  }

  #dispatch(request: Exclude<Request, { type: "resumed" }>): void {
    const { op } = request;
    const open = this.open.get(op);
    const grant = open instanceof Grant ? open : undefined;
    switch (request.type) {
      case "find":
        find(this, op, this.#known, decodeTarget(request, this.network.ensemble.limits), request.wait === true);
        break;
      case "put":
        this.#put(request, this.#known);
        break;
      case "want":
        this.admit(op, () => new Want(this, request, this.#known)).start();
        break;
      case "update":
        open?.update?.(this.#known);
        break;
      case "accept":
        if (open instanceof Want) open.accept(request.pick, this.#known);
        else if (grant !== undefined) grant.repeat();
        else if (request.pick.length > 0) this.answer({ type: "refuse", op });
        break;
      case "release":
        if (grant !== undefined) grant.release(request.back);
        else if (request.back.length > 0) this.answer({ type: "closed", op, ok: true });
        break;
      case "finish":
        if (grant !== undefined) grant.finish();
        else this.answerForGood({ type: "closed", op, ok: this.#memories.get(op)?.kind === "closed" });
        break;
      case "keep":
        if (grant === undefined && request.loan) this.answer({ type: "closed", op, ok: false });
        break;
      case "cancel":
        open?.cancel();
        break;
      case "call":
        this.network.calls.serve(this, request);
        break;
    }
  }

  #put(request: RequestOf<"put">, subject: Party): void {
    const { op, at = [] } = request;
    const memory = this.#memories.get(op);
    if (memory?.kind === "stored") {
      this.answerForGood({ type: "stored", op, count: memory.count, missed: memory.missed });
      return;
    }
    const { directory } = this.network;
    const sleeper = this.network.ensemble.store && at.find((address) => directory.isDormant(address));
    if (sleeper === undefined) {
      deliver(this, request, subject);
      return;
    }
    this.admit(op, () => {
      const stopWaiting = directory.onWaking(sleeper, () => {
        this.open.delete(op);
        this.attempt(op, () => this.#put(request, subject));
      });
      return { cancel: () => void (this.open.delete(op) && stopWaiting()) };
    });
  }

  /** The peer has repeated all that it still has open, so it has heard the end of everything else. */
  #dropUnclaimed(): void {
    for (const op of this.#unclaimed) {
      this.open.get(op)?.cancel();
      this.forget(op);
    }
    this.#unclaimed.clear();
  }
}
