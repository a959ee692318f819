import type { Value } from "./value.ts";

export const BODY: unique symbol = Symbol("body");

/** The code of an agent. This package only carries it; the runtime calls it. */
export type Body<Result> = (self: never, ...args: never) => Result | PromiseLike<Result>;

/**
 * An agent as a value: the name of its definition, and its arguments. In a template, `Agent` is the hole for one.
 *
 * @example const [, step] = await self.qry(["controlStep", Agent]);
 */
export class Agent<Result = unknown> {
  readonly name: string;
  readonly args: readonly Value[];
  readonly #body: Body<Result> | undefined;

  /** Agents are made by calling a definition that `agent()` returned. */
  constructor(name: string, args: readonly Value[], body?: Body<Result>) {
    this.name = name;
    this.args = args;
    this.#body = body;
    Object.freeze(this);
  }

  /** Absent in an agent that came from elsewhere. */
  get [BODY](): Body<Result> | undefined {
    return this.#body;
  }
}
