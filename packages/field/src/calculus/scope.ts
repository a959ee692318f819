import type { Domain } from "./domain.ts";
import { EMPTY, type Entry, type Frame, frameIn, type Keyed, keyedIn, Nested, type Sent, sentIn } from "./frame.ts";
import type { Hearing } from "./hearing.ts";
import type { Round } from "./round.ts";

let current: Scope | undefined;

/** The scope of the code that is running now, if that is a field program. */
export function scopeNow(): Scope | undefined {
  return current;
}

export function scopeFor(caller: string): Scope {
  if (current !== undefined) return current;
  throw new Error(
    `${caller} was called outside a round; it works in a program that fieldAgent or fieldBench runs, and never after an await`,
  );
}

function sameKeyed(a: Keyed, b: Keyed | undefined): b is Keyed {
  if (a.size !== b?.size) return false;
  for (const [key, frame] of a) if (b.get(key) !== frame) return false;
  return true;
}

/** A part of a program as it runs: who else has run it, what they sent from it, and what this device will send. */
export class Scope {
  readonly round: Round;
  readonly domain: Domain;
  /** What this device sent from here in its last round. */
  readonly before: Frame;
  /** The way here from the top of the program. It is kept up only in a round that is inspected. */
  readonly path: string;
  #heard: Hearing;
  /** The place that this scope is the inside of, for as long as `#heard` is still that of the scope around it. */
  #place: number | undefined;
  #entries: Entry[] | undefined = undefined;
  #claimed = 0;
  #keyed: Map<string, Frame> | undefined = undefined;

  constructor(round: Round, heard: Hearing, before: Frame, path: string, place?: number) {
    this.round = round;
    this.domain = heard.domain;
    this.before = before;
    this.path = path;
    this.#heard = heard;
    this.#place = place;
  }

  /** Most bodies have no exchange of their own, and never ask. */
  get hearing(): Hearing {
    if (this.#place !== undefined) this.#heard = this.#heard.inside(this.#place);
    this.#place = undefined;
    return this.#heard;
  }

  /** Takes the next place in this scope's order. */
  claim(): number {
    // Sized for what the last round sent, since an array that grows by itself starts with room for 17.
    this.#entries ??= new Array(this.before.length);
    const index = this.#claimed++;
    this.#entries[index] = undefined;
    this.round.inspection?.visit(`${this.path}/${index}`);
    return index;
  }

  /**
   * The scope inside a place, among those who have reached it. What the other side of a branch has left there is not
   * its own.
   */
  inside(index: number, reached: Hearing, side?: boolean): Scope {
    const { round } = this;
    const before = this.before[index];
    const own = side === undefined || sentIn(before) === side;
    const path = round.inspection === undefined ? "" : `${this.path}/${index}${side ?? ""}`;
    return new Scope(round, reached, own ? frameIn(before) : EMPTY, path, index);
  }

  /** Records what a place sends, and what was sent from inside it. */
  fill(index: number, sent: Sent, inside: Scope): void {
    const frame = inside.close();
    const before = this.before[index];
    const same = before instanceof Nested && before.sent === sent && before.frame === frame;
    (this.#entries as Entry[])[index] = frame.length === 0 ? sent : same ? before : new Nested(sent, frame);
  }

  /** Runs a body under a key, among the neighbours that have used the same key here as often. */
  keyed<T>(text: string, body: () => T): readonly [result: T, domain: Domain] {
    const { round } = this;
    this.#keyed ??= new Map();
    let key = text;
    for (let use = 2; this.#keyed.has(key); use++) key = `${text} #${use}`;
    const path = round.inspection === undefined ? "" : `${this.path}/[${key}]`;
    round.inspection?.visit(path);
    this.#keyed.set(key, EMPTY);
    const inside = new Scope(round, this.hearing.keyed(key), keyedIn(this.before)?.get(key) ?? EMPTY, path);
    const result = inside.run(body, undefined);
    this.#keyed.set(key, inside.close());
    return [result, inside.domain];
  }

  run<A, T>(body: (argument: A) => T, argument: A): T {
    const outer = current;
    current = this;
    try {
      return body(argument);
    } finally {
      current = outer;
    }
  }

  /** What it sends. That is the very frame of the last round if nothing has changed, so a calm field keeps no garbage. */
  close(): Frame {
    if (this.#entries === undefined && this.#keyed === undefined) return EMPTY;
    const { before } = this;
    const entries = this.#entries ?? [];
    let length = this.#claimed;
    if (this.#keyed !== undefined) {
      const keyed = keyedIn(before);
      entries[length++] = sameKeyed(this.#keyed, keyed) ? keyed : this.#keyed;
    }
    if (length !== before.length) return entries.slice(0, length);
    for (let i = 0; i < length; i++) if (entries[i] !== before[i]) return entries;
    return before;
  }
}
