import type { Point } from "#knowledge";

/**
 * A broadcast as its receivers hold it. They all share the one letter, and for as long as the same ones would get the
 * next broadcast too, the sender only renews it.
 */
export class Letter<Message, Sender> {
  readonly from: Sender;
  /** Where it was sent from. */
  readonly position: Point | undefined;
  readonly message: Message;
  /** A field that begins as undefined would get a new box for every time. */
  time = Number.NaN;
  /** Whether every receiver still has it. */
  held = true;

  constructor(from: Sender, position: Point | undefined, message: Message, time: number) {
    this.from = from;
    this.position = position;
    this.message = message;
    this.time = time;
  }

  /** The factor by which its receiver misjudges the distance to `position`. */
  get rangeFactor(): number {
    return 1;
  }
}

/** One receiver's own copy of a letter, over a radio with range noise. */
export class NoisyLetter<Message, Sender> extends Letter<Message, Sender> {
  readonly #rangeFactor: number;

  constructor({ from, position, message, time }: Letter<Message, Sender>, rangeFactor: number) {
    super(from, position, message, time);
    this.#rangeFactor = rangeFactor;
  }

  override get rangeFactor(): number {
    return this.#rangeFactor;
  }
}

/** Where an address is, or belongs, in an ascending list. */
export function rankOf(addresses: readonly number[], address: number): number {
  let low = 0;
  for (let high = addresses.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((addresses[middle] as number) < address) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last letter from each sender, in the order of their addresses. */
export class Inbox<Message, Sender extends { readonly address: number }> {
  readonly addresses: number[] = [];
  readonly letters: Letter<Message, Sender>[] = [];
  /** Grows when a sender comes or goes. */
  senders = 0;
  /** Grows when that happens, and also when a sender writes from a new position, or seems to. */
  moves = 0;
  /** No letter is older, so most calls of `expire` need not look at any. */
  #oldest = Infinity;

  /** A letter that a later one has overtaken is dropped. */
  receive(letter: Letter<Message, Sender>): void {
    const { addresses, letters } = this;
    const { address } = letter.from;
    const at = rankOf(addresses, address);
    const earlier = addresses[at] === address ? letters[at] : undefined;
    if (earlier === undefined) {
      addresses.splice(at, 0, address);
      letters.splice(at, 0, letter);
      this.#oldest = Math.min(this.#oldest, letter.time);
      this.senders++;
      this.moves++;
    } else if (earlier.time <= letter.time) {
      letters[at] = letter;
      if (earlier.position !== letter.position || earlier.rangeFactor !== letter.rangeFactor) this.moves++;
    }
  }

  /** Drops the letters that were sent before a time. */
  expire(before: number): void {
    if (this.#oldest >= before) return;
    const { addresses, letters } = this;
    let oldest = Infinity;
    for (let at = letters.length - 1; at >= 0; at--) {
      const letter = letters[at] as Letter<Message, Sender>;
      if (letter.time >= before) {
        oldest = Math.min(oldest, letter.time);
        continue;
      }
      letter.held = false;
      addresses.splice(at, 1);
      letters.splice(at, 1);
      this.senders++;
      this.moves++;
    }
    this.#oldest = oldest;
  }
}
