import { Observable, type Subscriber } from "rxjs";
import { LimitError } from "#base";
import { expose, type Pattern, type Stored, type Tuple } from "#knowledge";
import type { Scope } from "../agent/scope.ts";
import type { Board } from "../ensemble/board.ts";
import type { Member } from "../ensemble/member.ts";
import type { Target } from "../ensemble/waiter.ts";
import type { Offered } from "../network/asking/ask.ts";
import type { Terms } from "../network/asking/remote-read.ts";
import { mayHave } from "./authorise.ts";
import { moveOn } from "./move-on.ts";
import { Pending } from "./pending.ts";
import { Read } from "./read.ts";
import { correspondent } from "./route.ts";

/** A `qry` of every tuple that arrives, which never ends by itself. */
class Watch extends Read {
  readonly #subscriber: Subscriber<Tuple>;

  constructor(pending: Pending, pattern: Pattern, target: Target | undefined, subscriber: Subscriber<Tuple>) {
    super(pending, "qry", pattern, target);
    this.#subscriber = subscriber;
  }

  protected override get board(): Board {
    return this.subject.ensemble.room.watching;
  }

  protected override get terms(): Terms {
    return { mode: "watch" };
  }

  override attempt(): boolean {
    this.remote?.refresh();
    return false;
  }

  override receive({ holder, tuple }: Offered): void {
    if (this.namedHere || !mayHave(this, holder, tuple)) return;
    moveOn("qry", tuple, this.subject, holder);
    this.subject.ensemble.defer(() => this.#subscriber.next(expose(tuple)));
  }

  override readyAt(): boolean {
    return false;
  }

  override addresses(object: Member): boolean {
    return typeof this.target === "string"
      ? object === correspondent(this.subject, this.target)
      : super.addresses(object);
  }

  override serve(holder: Member, item: Stored): void {
    const tuple = this.obtain(holder, item);
    this.subject.ensemble.defer(() => this.#subscriber.next(tuple));
  }

  override describe(): string {
    return this.phrase("watch");
  }
}

/** The stream completes when its agent stops, its component is removed or the signal aborts. It fails past a peer's limit. */
export function watch(
  scope: Scope,
  pattern: Pattern,
  target: Target | undefined,
  signal?: AbortSignal,
): Observable<Tuple> {
  const { ensemble } = scope.member;
  return new Observable((subscriber) => {
    const complete = (): void => ensemble.defer(() => subscriber.complete());
    const end = (reason: unknown): void =>
      reason instanceof LimitError && !signal?.aborted ? ensemble.defer(() => subscriber.error(reason)) : complete();
    const pending = new Pending(scope, complete, end);
    if (scope.live && !signal?.aborted) pending.start([new Watch(pending, pattern, target, subscriber)], { signal });
    else subscriber.complete();
    return () => pending.interrupt(undefined);
  });
}
