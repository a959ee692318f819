import { expose, formatPattern, type Pattern, readsOf, type Stored, type Tuple } from "#knowledge";
import { withdraw } from "../component/knowledge.ts";
import type { Board } from "../ensemble/board.ts";
import type { Member } from "../ensemble/member.ts";
import type { Anchor, Demand, Target } from "../ensemble/waiter.ts";
import type { Ask, Offered } from "../network/asking/ask.ts";
import { RemoteRead, type Terms } from "../network/asking/remote-read.ts";
import type { Network } from "../network/network.ts";
import { enact } from "./authorise.ts";
import { Branch } from "./branch.ts";
import { moveOn } from "./move-on.ts";
import type { Pending } from "./pending.ts";
import { addresses, formatTarget, oldestMatch, select } from "./route.ts";

/** A `get` or a `qry`, and the base of their variants. */
export class Read extends Branch implements Demand {
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  readonly target: Target | undefined;
  anchor: Anchor | undefined;
  protected remote: RemoteRead | undefined;

  constructor(pending: Pending, action: "get" | "qry", pattern: Pattern, target: Target | undefined) {
    super(pending);
    this.action = action;
    this.pattern = pattern;
    this.target = target;
  }

  protected get board(): Board {
    return this.subject.ensemble.room.waiting;
  }

  /** What it asks of other runtimes. */
  protected get terms(): Terms {
    return { mode: "one", tell: this.pending.hasAlternatives || undefined };
  }

  /** The network, if it is about to be asked. */
  protected get unasked(): Network | undefined {
    const { network } = this.subject.ensemble;
    return this.remote === undefined && this.target !== undefined && network?.peers.size ? network : undefined;
  }

  protected get namedHere(): boolean {
    return typeof this.target === "string" && select(this.subject, this.target).length > 0;
  }

  override get undecided(): boolean {
    return this.remote?.undecided(this.namedHere) ?? this.unasked !== undefined;
  }

  attempt(): boolean {
    if (this.remote?.collect()) return true;
    const match = oldestMatch(this);
    if (match !== undefined) {
      this.serve(match.holder, match.item);
      return true;
    }
    this.unasked?.checkRoom();
    return this.remote?.acceptOne() ?? false;
  }

  /** Gives it a tuple that another runtime has granted, and that it may have. */
  receive({ holder, tuple }: Offered, ask: Ask): void {
    const exposed = expose(tuple);
    this.pending.choose(this);
    moveOn(this.action, tuple, this.subject, holder);
    ask.release([]);
    this.finish(exposed, exposed);
  }

  serve(holder: Member, item: Stored): void {
    this.pending.choose(this);
    const tuple = this.obtain(holder, item);
    this.finish(tuple, tuple, holder);
  }

  addresses(object: Member): boolean {
    const { blocker } = this.pending;
    return (blocker === undefined || blocker.age >= this.age) && addresses(this.subject, this.target, object);
  }

  override listen(): void {
    this.board.add(this);
    if (this.target === undefined) return;
    const { room, reach } = this.subject.ensemble;
    room.enter(this);
    reach.attend(this.subject);
    this.reachOut();
  }

  override reachOut(): void {
    const { network } = this.subject.ensemble;
    if (network !== undefined && this.target !== undefined)
      this.remote = new RemoteRead(network, this, this.target, this.terms);
  }

  override unlisten(): void {
    this.board.remove(this);
    this.remote?.stop();
    this.remote = undefined;
  }

  override reads(name: string): boolean {
    if (this.remote?.withheld) return true;
    if (typeof this.target !== "object") return false;
    const reads = readsOf(this.target, "subject");
    return reads === "any" || reads.has(name);
  }

  override readyAt(object: Member): boolean {
    return this.addresses(object) && object.repository.find(this.pattern) !== undefined;
  }

  override retry(): void {
    // The anchor may rest on an attribute of the subject that has just changed.
    if (typeof this.target === "object") {
      this.board.remove(this);
      this.board.add(this);
    }
    super.retry();
  }

  describe(): string {
    return this.phrase(this.action);
  }

  protected phrase(verb: string): string {
    return `${verb} ${formatPattern(this.pattern)}${formatTarget("from", this.target)}`;
  }

  protected obtain(holder: Member, item: Stored): Tuple {
    enact(this.action, item.tuple, this.subject, holder);
    if (this.action === "get") withdraw(holder, item);
    return expose(item.tuple);
  }
}
