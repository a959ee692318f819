import type { Domain } from "./domain.ts";
import { EMPTY, type Entry, type Frame, frameIn, type Keyed, keyedIn, Nested, type Sent } from "./frame.ts";
import type { Round } from "./round.ts";
import { AlignmentError } from "./witness.ts";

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
  #heard: readonly Frame[];
  /** Most bodies never ask what was sent from inside them, so `#heard` starts a level up, and this is the way down. */
  #below: number;
  #entries: Entry[] | undefined = undefined;
  #keyed: Map<string, Frame> | undefined = undefined;

  constructor(round: Round, domain: Domain, heard: readonly Frame[], below: number, before: Frame, path: string) {
    this.round = round;
    this.domain = domain;
    this.before = before;
    this.path = path;
    this.#heard = heard;
    this.#below = below;
  }

  /** The frame of each neighbour in the domain. */
  get heard(): readonly Frame[] {
    const below = this.#below;
    if (below >= 0) this.#heard = this.#heard.map((frame) => frameIn(frame[below]));
    this.#below = -1;
    return this.#heard;
  }

  /** Takes the next place in this scope's order. */
  claim(): number {
    this.#entries ??= [];
    const place = this.#entries.push(undefined) - 1;
    this.round.inspection?.visit(`${this.path}/${place}`);
    return place;
  }

  /** The scope inside a place, among the neighbours whose frame here passes a test, or else among all. */
  inside(place: number, side: string, test?: (frame: Frame) => boolean): Scope {
    const { round, heard } = this;
    const path = round.inspection === undefined ? "" : `${this.path}/${place}${side}`;
    const before = test === undefined || test(this.before) ? frameIn(this.before[place]) : EMPTY;
    if (test === undefined || heard.every(test)) return new Scope(round, this.domain, heard, place, before, path);
    const domain = this.domain.filter((_, k) => test(heard[k] as Frame));
    return new Scope(round, domain, heard.filter(test), place, before, path);
  }

  /** Records what a place sends, and what was sent from inside it. */
  fill(place: number, sent: Sent, inside: Scope): void {
    const frame = inside.close();
    const before = this.before[place];
    const same = before instanceof Nested && before.sent === sent && before.frame === frame;
    (this.#entries as Entry[])[place] = frame.length === 0 ? sent : same ? before : new Nested(sent, frame);
  }

  /** Runs a body under a key, among the neighbours that have used the same key here. */
  keyed<T>(key: string, body: () => T): readonly [result: T, domain: Domain] {
    const { round, heard } = this;
    const path = round.inspection === undefined ? "" : `${this.path}/[${key}]`;
    round.inspection?.visit(path);
    this.#keyed ??= new Map();
    if (this.#keyed.has(key)) throw new AlignmentError(`align was given the key ${key} twice in one scope`);
    this.#keyed.set(key, EMPTY);
    const found = heard.map((frame) => keyedIn(frame)?.get(key));
    const frames = found.filter((frame) => frame !== undefined);
    const domain = frames.length === found.length ? this.domain : this.domain.filter((_, k) => found[k] !== undefined);
    const inside = new Scope(round, domain, frames, -1, keyedIn(this.before)?.get(key) ?? EMPTY, path);
    const result = inside.run(body, undefined);
    this.#keyed.set(key, inside.close());
    return [result, domain];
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
    const { before } = this;
    let entries = this.#entries;
    if (this.#keyed !== undefined) {
      const keyed = keyedIn(before);
      entries = [...(entries ?? []), sameKeyed(this.#keyed, keyed) ? keyed : this.#keyed];
    }
    if (entries === undefined) return EMPTY;
    let same = entries.length === before.length;
    for (let i = 0; same && i < entries.length; i++) same = entries[i] === before[i];
    // The copy has no spare capacity, which an array that was pushed to has plenty of.
    return same ? before : entries.slice();
  }
}
