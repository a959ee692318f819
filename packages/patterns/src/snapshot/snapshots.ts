import type { Cancel, RandomStream } from "#base";
import type { Neighbour } from "#neighbours";
import type { Signal } from "./signal.ts";
import { type Ending, type Part, type Participant, Snapshot } from "./snapshot.ts";

/** The first back-off is at most this share of a period, and each further one twice as long, up to a period. */
const FIRST_BACK_OFF = 1 / 256;

interface Timing {
  /** Milliseconds between ticks. */
  readonly period: number;
  /** Milliseconds after which a snapshot that has not ended is void. */
  readonly lockTimeout: number;
}

/** The snapshots that one node takes part in, and its attempts to take its own. */
export class Snapshots {
  /** How many of the node's own snapshots were taken, and how many were void. */
  taken = 0;
  voided = 0;
  readonly #node: Participant;
  readonly #timing: Timing;
  readonly #random: RandomStream;
  readonly #running = new Map<string, Snapshot>();
  #busy = false;
  #cancelRetry: Cancel | undefined;

  constructor(node: Participant, timing: Timing, random: RandomStream) {
    this.#node = node;
    this.#timing = timing;
    this.#random = random;
  }

  get(nonce: string): Snapshot | undefined {
    return this.#running.get(nonce);
  }

  /** Takes a snapshot of everyone within `depth` hops, and searches it, unless the last one is still under way. */
  take(depth: number, search: (nonce: string) => void): void {
    if (this.#busy) return;
    this.#busy = true;
    this.#attempt(depth, search, FIRST_BACK_OFF);
  }

  receive(signal: Signal, from: Neighbour): void {
    const { type, nonce } = signal;
    const snapshot = this.get(nonce) ?? (type === "prepare" ? this.#open(nonce, { parent: from }) : undefined);
    snapshot?.receive(signal, from);
  }

  stop(): void {
    this.#cancelRetry?.();
    for (const snapshot of this.#running.values()) snapshot.end("void");
  }

  #attempt(depth: number, search: (nonce: string) => void, backOff: number): void {
    const node = this.#node;
    const nonce = this.#random.token();
    const ended = (ending: Ending): void => {
      this.#busy = ending === "contended";
      if (ending === "taken") this.taken++;
      else if (ending === "void") this.voided++;
      else {
        const time = node.clock.now() + this.#random.next() * backOff * this.#timing.period;
        const retry = (): void => this.#attempt(depth, search, Math.min(1, 2 * backOff));
        this.#cancelRetry = node.clock.at(time, () => node.perform(retry));
      }
    };
    this.#open(nonce, { search: () => search(nonce) }, ended).grow(depth);
  }

  #open(nonce: string, role: Pick<Part, "parent" | "search">, ended?: Part["ended"]): Snapshot {
    const snapshot = new Snapshot(this.#node, {
      ...role,
      nonce,
      lockTimeout: this.#timing.lockTimeout,
      ended: (ending) => {
        this.#running.delete(nonce);
        ended?.(ending);
      },
    });
    this.#running.set(nonce, snapshot);
    return snapshot;
  }
}
