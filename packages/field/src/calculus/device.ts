import type { Limits } from "#base";
import { distance, type Point, type Value } from "#knowledge";
import type { Inbox } from "#neighbours";
import { type Domain, wholeDomain } from "./domain.ts";
import { EMPTY, type Frame } from "./frame.ts";
import { Hearing } from "./hearing.ts";
import { isNValue } from "./nvalue.ts";
import type { Round } from "./round.ts";
import { Scope } from "./scope.ts";
import type { Witness } from "./witness.ts";

export interface Sender {
  readonly address: number;
  readonly id: string;
}

/** What runs a field program, round after round. A component is one, and so is a device of the bench. */
export abstract class Device<From extends Sender = Sender> implements Sender {
  readonly address: number;
  readonly id: string;
  readonly inbox: Inbox<Frame, From>;
  readonly limits: Limits;
  /** The message of its last round that did not throw. */
  message = EMPTY;
  /** The time of that round, or NaN before it. */
  lastRound = Number.NaN;
  #distances: readonly number[] = [];
  #measuredFrom: Point | undefined = undefined;
  #measuredAt = -1;

  constructor({ address, id }: Sender, inbox: Inbox<Frame, From>, limits: Limits) {
    this.address = address;
    this.id = id;
    this.inbox = inbox;
    this.limits = limits;
  }

  abstract get position(): Point | undefined;

  abstract sense(name: string): Value | undefined;

  abstract random(): number;

  /** To where each letter in the inbox was sent from. It is 1 if either end has no position. */
  get distances(): readonly number[] {
    const { position, inbox } = this;
    if (this.#measuredAt !== inbox.moves || this.#measuredFrom !== position) {
      this.#distances = inbox.letters.map((letter) =>
        position && letter.position ? distance(position, letter.position) * letter.rangeFactor : 1,
      );
      this.#measuredAt = inbox.moves;
      this.#measuredFrom = position;
    }
    return this.#distances;
  }

  /** Takes a round's result, before its message counts as sent. */
  protected abstract accept(result: unknown): void;

  /** Makes a round's frame its `message`. It is `message` itself if nothing has changed. */
  protected abstract post(frame: Frame): void;

  /** Runs one round. If the program or `accept` throws, the device stays as it was. */
  protected round(program: () => unknown, now: number, witness: Witness | undefined): unknown {
    const round: Round = { device: this, now, inspection: witness?.inspect(this.id), unshared: false };
    const scope = new Scope(round, this.#hear(), this.message, "");
    const result = scope.run(program, undefined);
    if (result instanceof Promise) {
      result.catch(() => {});
      throw new TypeError("a field program must not be async: a round ends when the program returns");
    }
    if (isNValue(result)) throw new TypeError("a field's result must be one value; fold the nvalue, or take its self");
    this.accept(result);
    this.lastRound = now;
    this.post(scope.close());
    return result;
  }

  /** Those of the inbox's senders that count. */
  protected neighbours(everyone: Domain): Domain {
    return everyone;
  }

  #hear(): Hearing {
    const { letters } = this.inbox;
    const domain = this.neighbours(wholeDomain(letters.length));
    const frames = new Array<Frame>(domain.length);
    for (let k = 0; k < domain.length; k++) frames[k] = letters[domain[k] as number]?.message ?? EMPTY;
    return new Hearing(domain, frames);
  }
}
