import type { RuntimeCore } from "#agents";
import { type Cancel, repeat } from "#base";

export interface Ticking {
  /** Takes the tick's values. */
  look(): void;
  /** Fills the first slot of each statement. */
  open(): void;
  /** Sends off the searches that have more slots. */
  depart(): void;
}

/**
 * How many nodes send off their searches before the messages so far make a hop. If all did at once, every search of the
 * tick would be in memory together, and each hop would find its node gone from the cache.
 */
const BATCH = 32;

const tickers = new WeakMap<RuntimeCore, Map<string, Ticker>>();

/**
 * The one timer of a runtime's nodes that run a program at one period. All take their values, and then all fill their
 * first slots, before any search leaves. Ticks fall on multiples of the period, so that runtimes tick together as far
 * as their clocks agree.
 */
export class Ticker {
  /** The messages that searches have sent since the last tick. */
  hops = 0;
  readonly #core: RuntimeCore;
  readonly #key: string;
  readonly #nodes = new Set<Ticking>();
  readonly #cancel: Cancel;

  private constructor(core: RuntimeCore, key: string, period: number) {
    this.#core = core;
    this.#key = key;
    const { clock } = core;
    const count = Math.ceil(clock.now() / period);
    this.#cancel = repeat(clock, { start: 0, period, count, synchronous: false }, this.#tick);
  }

  static join(core: RuntimeCore, name: string, period: number, node: Ticking): Ticker {
    const key = `${period} ${name}`;
    const known = tickers.get(core) ?? new Map<string, Ticker>();
    const ticker = known.get(key) ?? new Ticker(core, key, period);
    tickers.set(core, known.set(key, ticker));
    ticker.#nodes.add(node);
    return ticker;
  }

  leave(node: Ticking): void {
    if (!this.#nodes.delete(node) || this.#nodes.size > 0) return;
    this.#cancel();
    tickers.get(this.#core)?.delete(this.#key);
  }

  readonly #tick = (): void => {
    this.hops = 0;
    for (const node of this.#nodes) node.look();
    for (const node of this.#nodes) node.open();
    this.#depart([...this.#nodes], 0);
  };

  #depart(nodes: readonly Ticking[], from: number): void {
    const core = this.#core;
    core.step(() => {
      for (const node of nodes.slice(from, from + BATCH)) node.depart();
    });
    if (from + BATCH < nodes.length) core.clock.soonPaced(() => this.#depart(nodes, from + BATCH));
  }
}
