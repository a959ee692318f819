import { entryOf } from "../entry-of.ts";
import type { Data } from "../scenario.ts";
import type { ByAxis } from "../syntax/axis.ts";
import type { Choice, Loop } from "../syntax/tree.ts";
import type { Binding, TypedCondition } from "../types/condition.ts";
import { Compiler, type Evaluate, type Execute } from "./compiler.ts";
import { variablesOf } from "./engine.ts";
import type { Feed } from "./feed.ts";
import { Frame } from "./frame.ts";
import type { Meter } from "./meter.ts";
import type { Reader } from "./reader.ts";

interface Counter {
  readonly slot: number;
  readonly first: Execute;
  readonly next: Execute;
}

/** The condition of an `if` or a loop, ready to run. */
export class Guard {
  readonly #bindings: readonly Binding[];
  readonly #condition: Evaluate;
  readonly #counter: Counter | undefined;

  constructor(part: Choice | Loop, { bindings, typing }: TypedCondition) {
    const compiler = new Compiler(
      typing,
      bindings.map(({ type }) => type),
    );
    const counter = part.kind === "loop" ? part.counter : undefined;
    this.#bindings = bindings;
    this.#condition = compiler.expression(part.condition);
    this.#counter = counter && {
      slot: entryOf(typing.slots, counter.first.target),
      first: compiler.statement(counter.first),
      next: compiler.statement(counter.next),
    };
  }

  /** Whether it holds of these borders. A `for` first sets its counter there, or after a round steps it. */
  async holds(feeds: ByAxis<Feed>, round: number, key: number, reader: Reader, meter: Meter): Promise<boolean> {
    const slots: Data[] = [];
    for (const binding of this.#bindings) {
      const feed = feeds[binding.axis];
      slots.push(reader.peek(feed, binding) ?? (await reader.read(feed, binding)));
    }
    const frame = new Frame(slots, key, meter);
    if (this.#counter !== undefined) {
      const { slot, first, next } = this.#counter;
      (round === 0 ? first : next)(frame);
      const binding = this.#bindings[slot];
      if (binding !== undefined) amend(feeds[binding.axis], binding.name, slots[slot] ?? null);
    }
    return this.#condition(frame) === true;
  }
}

/** Replaces a datum rather than changing it, since the cell that made it still shows it. */
function amend(feed: Feed, name: string, value: Data): void {
  const index = feed.find(name);
  const datum = feed.data[index];
  if (datum === undefined) return;
  feed.data[index] = {
    ...datum,
    value: { ...variablesOf(datum), [name]: value },
    counters: { ...datum.counters, [name]: value },
  };
}
