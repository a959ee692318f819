import type { Cancel } from "#base";
import type { Pattern, Stored } from "#knowledge";
import { emitAction, enact, isFor, isLook, mayHave } from "../../actions/authorise.ts";
import { Charges } from "../../actions/move-on.ts";
import { allSaved, holdersOf, matchesAt } from "../../actions/read-all.ts";
import { addresses, type Holding, oldestMatch, select } from "../../actions/route.ts";
import { hide, lend, reveal } from "../../component/knowledge.ts";
import type { Board } from "../../ensemble/board.ts";
import type { Member } from "../../ensemble/member.ts";
import type { Party } from "../../ensemble/party.ts";
import type { Anchor, Demand, Target } from "../../ensemble/waiter.ts";
import type { RequestOf } from "../messages.ts";
import { decodePattern, decodeTarget, encodeTuple } from "../wire.ts";
import { Grant } from "./grant.ts";
import { type Open, seat, unseat } from "./guest.ts";
import type { Service } from "./service.ts";

/** How long an offer keeps its tuples from others. A later accept still gets those that are left. */
const OFFER_LASTS = 1000;

/** The holder's side of a peer's read: it waits like a local one, and then offers what it has found. */
export class Want implements Demand, Open {
  readonly age: number;
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  readonly target: Target;
  subject: Party;
  woken = false;
  refusedAt: Set<Party> | undefined;
  anchor: Anchor | undefined;
  readonly #service: Service;
  readonly #request: RequestOf<"want">;
  #listening = false;
  #offered: readonly Holding[] | undefined;
  #sure = false;
  /** Present while the offered tuples are hidden. */
  #cancelLapse: Cancel | undefined;
  /** What the subject's own policy has declined, with the revision of its holder at the time. */
  #declined: WeakMap<Stored, number> | undefined;

  constructor(service: Service, request: RequestOf<"want">, subject: Party) {
    const { ensemble } = subject;
    this.#service = service;
    this.#request = request;
    this.action = request.mode === "watch" ? "qry" : request.action;
    this.pattern = decodePattern(request.template, ensemble.limits);
    this.target = decodeTarget(request, ensemble.limits);
    this.subject = subject;
    this.age = ensemble.nextAge();
  }

  /** Offers what there is, or else waits. */
  start(): void {
    const { op, mode, tell } = this.#request;
    const found = mode === "watch" ? [] : mode === "all" ? this.#everyMatch() : [oldestMatch(this) ?? []].flat();
    if (found.length > 0) {
      this.#offer(found);
      return;
    }
    if (tell) {
      const named = typeof this.target === "string" && select(this.subject, this.target).length > 0;
      this.#service.answer({ type: "none", op, named: named || undefined });
    }
    if (mode === "all") this.cancel();
    else if (!this.#listening) {
      this.#listening = true;
      this.#board.add(this);
      seat(this);
    }
  }

  reads(): boolean {
    return false;
  }

  addresses(object: Member): boolean {
    const followsOne = this.#request.mode === "watch" && typeof this.target === "string";
    return followsOne ? select(this.subject, this.target)[0] === object : addresses(this.subject, this.target, object);
  }

  readyAt(object: Member): boolean {
    return (
      this.#request.mode !== "watch" && this.addresses(object) && object.repository.find(this.pattern) !== undefined
    );
  }

  retry(): void {
    const match = this.#listening && this.#request.mode !== "watch" ? oldestMatch(this) : undefined;
    if (match !== undefined) this.#offer([match]);
  }

  passes(holder: Member, item: Stored): boolean {
    if (this.#declined?.get(item) !== holder.revision) return false;
    this.subject.ensemble.room.retryOnChange(this, holder);
    return true;
  }

  withheld(): void {
    this.#service.answer({ type: "withheld", op: this.#request.op });
  }

  serve(holder: Member, item: Stored): void {
    if (this.#request.mode !== "watch") this.#offer([{ holder, item }]);
    else if (this.#send([{ holder, item }], undefined)) enact("qry", item.tuple, this.subject, holder);
  }

  update(subject: Party): void {
    this.#declined = undefined;
    this.#become(subject);
    if (this.#offered === undefined) this.start();
  }

  /** Checks the predicate and the policy again, since it is now that the action takes effect. */
  accept(pick: readonly number[], subject: Party): void {
    const offered = this.#offered;
    if (offered === undefined) return;
    if (this.#sure && pick.length > 0) {
      for (const { holder, item } of pick.flatMap((index) => offered[index] ?? []))
        emitAction("qry", item.tuple, subject, holder);
      this.cancel();
      return;
    }
    const { op, mode, lease } = this.#request;
    const shown = this.#unhide();
    this.#offered = undefined;
    this.#become(subject);
    const charges = new Charges();
    const granted = new Map<number, Holding>();
    for (const index of new Set(pick)) {
      const holding = offered[index];
      if (
        holding === undefined ||
        !this.#obtain(holding, () => charges.add(index, this.action, holding.item.tuple, subject, holding.holder))
      )
        continue;
      granted.set(index, holding);
    }
    const taken = new Set(this.action === "get" ? granted.values() : []);
    for (const holding of shown)
      if (!taken.has(holding)) this.subject.ensemble.room.offer(holding.holder.current, holding.item);
    if (granted.size > 0) {
      unseat(this);
      new Grant(this.#service, op, {
        action: this.action,
        loan: mode === "loan",
        lease,
        subject,
        charges,
        granted,
      }).announce();
      return;
    }
    if (pick.length > 0) this.#service.answer({ type: "refuse", op });
    else
      for (const { holder, item } of offered)
        this.#declined = (this.#declined ?? new WeakMap()).set(item, holder.revision);
    this.start();
  }

  cancel(): void {
    this.#stopListening();
    this.#service.open.delete(this.#request.op);
    this.#lapse();
    this.#offered = undefined;
  }

  get #board(): Board {
    const { room } = this.subject.ensemble;
    return this.#request.mode === "watch" ? room.watching : room.waiting;
  }

  #everyMatch(): Holding[] {
    return holdersOf(this).flatMap((holder) =>
      matchesAt(this, holder).flatMap((item) => (isFor(this, holder, item) ? [{ holder, item }] : [])),
    );
  }

  #obtain({ holder, item }: Holding, moveOn: () => void): boolean {
    const { repository } = holder;
    if (!holder.visible || !this.addresses(holder) || !mayHave(this, holder, item.tuple)) return false;
    if (this.action === "qry") {
      if (!isLook("qry", this.subject)) moveOn();
      return true;
    }
    // After a lapse, someone else may have had it.
    if (!repository.reserve(item)) return false;
    repository.release(item);
    moveOn();
    return lend(holder, item);
  }

  #become(subject: Party): void {
    if (subject === this.subject) return;
    this.#stopListening();
    this.subject = subject;
  }

  #stopListening(): void {
    if (this.#listening) this.#board.remove(this);
    this.#listening = false;
    unseat(this);
  }

  #send(found: readonly Holding[], sure: boolean | undefined): boolean {
    const { directory } = this.#service.network;
    const holders = new Map([...new Set(found.map(({ holder }) => holder))].map((holder, index) => [holder, index]));
    const items = found.map(({ holder, item }) => ({
      holder: holders.get(holder) ?? 0,
      tuple: encodeTuple(item.tuple),
    }));
    const offer = {
      type: "offer",
      op: this.#request.op,
      holders: [...holders.keys()].map(directory.describe),
      items,
      sure,
    } as const;
    return this.#service.answerIfRoom(offer, sure ? allSaved([...holders.keys()]) : undefined);
  }

  #offer(found: readonly Holding[]): void {
    const { ensemble } = this.subject;
    this.#stopListening();
    this.#offered = found;
    // With no policy to judge it or to move on, a qry needs no grant.
    this.#sure = this.action === "qry" && found.every(({ holder }) => holder.policy === undefined);
    if (this.action === "get") {
      for (const { holder, item } of found) hide(holder, item);
      this.#cancelLapse = ensemble.clock.at(ensemble.clock.now() + OFFER_LASTS, () => {
        this.#lapse();
        ensemble.settle();
      });
    }
    this.#send(found, this.#sure || undefined);
  }

  /** Shows the hidden tuples again, and returns those that waiters have yet to be offered. */
  #unhide(): Holding[] {
    if (this.#cancelLapse === undefined) return [];
    this.#cancelLapse();
    this.#cancelLapse = undefined;
    return (this.#offered ?? []).filter(({ holder, item }) => reveal(holder, item));
  }

  /** The want stays quiet until the peer answers, so a getter that has died keeps a tuple from others only once. */
  #lapse(): void {
    for (const { holder, item } of this.#unhide()) this.subject.ensemble.room.offer(holder.current, item);
  }
}
