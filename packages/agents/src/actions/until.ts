import { describe } from "#base";
import { holds, Predicate } from "#knowledge";
import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";

/** Waits until a predicate holds of the subject itself. */
export class Until extends Branch {
  readonly #predicate: Predicate;

  constructor(pending: Pending, predicate: unknown) {
    super(pending);
    if (!(predicate instanceof Predicate)) {
      throw new TypeError(`until takes a predicate such as where\`battery < 0.1\`, not ${describe(predicate)}`);
    }
    this.#predicate = predicate;
  }

  get intent(): Intent {
    return { kind: "until", predicate: this.#predicate };
  }

  get needsNoPartner(): boolean {
    return true;
  }

  attempt(): boolean {
    const { values } = this.subject;
    if (!holds(this.#predicate, values, values)) return false;
    this.finish(undefined);
    return true;
  }

  override listen(): void {
    this.subject.core.room.enter(this);
  }

  override reads(): boolean {
    return true;
  }

  describe(): string {
    return `until ${this.#predicate}`;
  }
}
