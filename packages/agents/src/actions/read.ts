import { expose, formatPattern, type Pattern, readsOf, type Stored, type Tuple } from "#knowledge";
import { withdraw } from "../component/knowledge.ts";
import type { Board } from "../ensemble/board.ts";
import type { Member } from "../ensemble/member.ts";
import type { Anchor, Demand, Target } from "../ensemble/waiter.ts";
import { enact } from "./authorise.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { addresses, formatTarget, oldestMatch } from "./route.ts";

/** A `get` or a `qry`, and the base of their variants. */
export class Read extends Branch implements Demand {
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  readonly target: Target | undefined;
  anchor: Anchor | undefined;

  constructor(pending: Pending, action: "get" | "qry", pattern: Pattern, target: Target | undefined) {
    super(pending);
    this.action = action;
    this.pattern = pattern;
    this.target = target;
  }

  protected get board(): Board {
    return this.subject.ensemble.room.waiting;
  }

  attempt(): boolean {
    const match = oldestMatch(this);
    if (match !== undefined) this.serve(match.holder, match.item);
    return match !== undefined;
  }

  serve(holder: Member, item: Stored): void {
    this.pending.choose(this);
    const tuple = this.obtain(holder, item);
    this.finish(tuple, tuple, holder);
  }

  addresses(object: Member): boolean {
    return addresses(this.subject, this.target, object);
  }

  override listen(): void {
    this.board.add(this);
    if (this.target === undefined) return;
    const { room, reach } = this.subject.ensemble;
    room.enter(this);
    reach.attend(this.subject);
  }

  override unlisten(): void {
    this.board.remove(this);
  }

  override reads(name: string): boolean {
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
