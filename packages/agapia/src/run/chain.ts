import { AXES, type Axis, type ByAxis, byAxis, JOINS, type Operator } from "../syntax/axis.ts";
import { type Datum, Feed } from "./feed.ts";

/** Where a part takes its input from, and where it adds its output. */
export interface Ends {
  readonly feeds: ByAxis<Feed>;
  readonly sinks: ByAxis<Datum[]>;
}

/** A datum that nothing has taken. */
export interface Surplus {
  readonly datum: Datum;
  readonly feed: Feed;
  readonly axis: Axis;
}

export function surplusOf(feeds: ByAxis<Feed>, axes: readonly Axis[]): Surplus | undefined {
  for (const axis of axes) {
    const datum = feeds[axis].take();
    if (datum !== undefined) return { datum, feed: feeds[axis], axis };
  }
  return undefined;
}

/** Parts that one operator joins: the operands of a composition, or the rounds of a loop. */
export class Chain {
  /** The input of whichever part comes next. */
  feeds: ByAxis<Feed>;
  readonly #operator: Operator;
  readonly #joins: readonly Axis[];
  readonly #outer: Ends;

  constructor(operator: Operator, outer: Ends) {
    this.feeds = outer.feeds;
    this.#operator = operator;
    this.#joins = JOINS[operator];
    this.#outer = outer;
  }

  /** The ends of the next part. One that is known to be the last puts its output straight where it belongs. */
  next(isLast: boolean): Ends {
    const { feeds } = this;
    const outer = this.#outer;
    if (this.#operator === "$" && feeds !== outer.feeds) {
      for (const axis of AXES) for (const datum of feeds[axis].data) datum.lane = outer.feeds[axis].frontier.open();
    }
    return {
      feeds,
      sinks: isLast ? outer.sinks : byAxis((axis) => (this.#joins.includes(axis) ? [] : outer.sinks[axis])),
    };
  }

  /** Once a part has run, gives its output to the next, and returns what it has left of the last one's. */
  advance({ feeds, sinks }: Ends, seam: number): Surplus | undefined {
    const outer = this.#outer.feeds;
    this.feeds = byAxis((axis) =>
      this.#joins.includes(axis) ? new Feed(sinks[axis], outer[axis].frontier, seam) : feeds[axis],
    );
    return feeds === outer ? undefined : surplusOf(feeds, this.#joins);
  }

  /** Ends a loop that has had a round, and returns how many data it hands on. */
  close(): number {
    let count = 0;
    for (const axis of this.#joins) {
      for (const datum of this.feeds[axis].data) this.#outer.sinks[axis].push(datum);
      count += this.feeds[axis].data.length;
    }
    return count;
  }
}
