import { type Observable, Subscription } from "rxjs";
import type { Pattern, Stored, Tuple } from "#knowledge";
import { denial, enact } from "../actions/authorise.ts";
import { deliver } from "../actions/put.ts";
import { addresses, oldestMatch, select } from "../actions/route.ts";
import { withdraw } from "../component/knowledge.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";
import type { Party } from "../ensemble/party.ts";
import type { Anchor, Demand, Target } from "../ensemble/waiter.ts";
import { adminIn } from "./admin-member.ts";

export interface Wish {
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  readonly target: Target;
}

/**
 * The admin's `put` into runtimes of this process, past the network between them. It gives how many stored the tuple,
 * and throws a `DeniedError` if the one with a name refuses.
 */
export function putDirectly(ensembles: readonly Ensemble[], tuple: Tuple, target: Target): number {
  const byName = typeof target === "string";
  const objects = ensembles.flatMap((ensemble) => select(adminIn(ensemble), target));
  let count = 0;
  try {
    for (const ensemble of ensembles) ensemble.room.hold();
    for (const object of byName ? objects.slice(0, 1) : objects) {
      const admin = adminIn(object.ensemble);
      const refusal = denial("put", tuple, admin, object);
      if (refusal !== undefined && byName) throw refusal;
      if (refusal !== undefined) continue;
      deliver(tuple, admin, object);
      count++;
    }
    return count;
  } finally {
    for (const ensemble of ensembles) ensemble.settle();
  }
}

/** The admin's read, waiting in one runtime. */
class Lookout implements Demand {
  readonly age: number;
  readonly subject: Party;
  readonly action: "get" | "qry";
  readonly pattern: Pattern;
  readonly target: Target;
  woken = false;
  refusedAt: Set<Party> | undefined;
  anchor: Anchor | undefined;
  readonly #found: (tuple: Tuple) => void;

  constructor(ensemble: Ensemble, { action, pattern, target }: Wish, found: (tuple: Tuple) => void) {
    this.subject = adminIn(ensemble);
    this.age = ensemble.nextAge();
    this.action = action;
    this.pattern = pattern;
    this.target = target;
    this.#found = found;
    ensemble.room.waiting.add(this);
  }

  reads(): boolean {
    return false;
  }

  addresses(object: Member): boolean {
    return addresses(this.subject, this.target, object);
  }

  readyAt(object: Member): boolean {
    return this.addresses(object) && object.repository.find(this.pattern) !== undefined;
  }

  retry(): void {
    const match = oldestMatch(this);
    if (match !== undefined) this.serve(match.holder, match.item);
  }

  serve(holder: Member, item: Stored): void {
    this.#found(item.tuple);
    enact(this.action, item.tuple, this.subject, holder);
    if (this.action === "get") withdraw(holder, item);
  }

  leave(): void {
    const { room } = this.subject.ensemble;
    room.waiting.remove(this);
    room.leave(this);
  }
}

/**
 * The admin's `get` or `qry` in runtimes of this process, those that start while it waits too. When the signal aborts,
 * it gives up having taken nothing.
 */
export function readDirectly(
  ensembles: Observable<Ensemble>,
  wish: Wish,
  signal: AbortSignal,
): Promise<Tuple | undefined> {
  return new Promise((resolve) => {
    const waiting = new Subscription(() => signal.removeEventListener("abort", giveUp));
    const giveUp = (): void => end(undefined);
    const end = (tuple: Tuple | undefined): void => {
      waiting.unsubscribe();
      resolve(tuple);
    };
    const lookIn = (ensemble: Ensemble): void => {
      if (waiting.closed) return;
      const lookout = new Lookout(ensemble, wish, end);
      waiting.add(() => lookout.leave());
      lookout.retry();
      ensemble.settle();
    };
    signal.addEventListener("abort", giveUp);
    waiting.add(ensembles.subscribe(lookIn));
  });
}
