import { type Axis, type ByAxis, byAxis, JOINS, type Sides } from "../syntax/axis.ts";
import type { Outline } from "../syntax/outline.ts";
import type { Choice, Composition, Loop, Module, Part } from "../syntax/tree.ts";
import type { Effort } from "./effort.ts";
import { NIL, type Regex, sequence, star } from "./regex.ts";

/** A place where one part's output is the next one's input. */
export interface Seam {
  readonly axis: Axis;
  readonly offset: number;
  /** The operator, or the loop's keyword. */
  readonly label: string;
}

/** What a pass over the program does at each kind of place. */
export interface Rules<Letter> {
  module(module: Module): Sides<Regex<Letter>>;
  meet(output: Regex<Letter>, input: Regex<Letter>, seam: Seam): void;
  either(a: Regex<Letter>, b: Regex<Letter>): Regex<Letter>;
  /** `inputs` are those of each branch, or of the body. */
  condition(part: Choice | Loop, inputs: readonly ByAxis<Regex<Letter>>[]): void;
}

const NO_BORDERS = byAxis(() => NIL);
const NO_SIDES: Sides<Regex<never>> = { input: NO_BORDERS, output: NO_BORDERS };
const LONGEST_KEY = 8_000_000;

/** Section 4.3.2 of the paper: the four borders of each part, from those of the parts that it is made of. */
export class Composer<Letter> {
  readonly #outline: Outline;
  readonly #rules: Rules<Letter>;
  readonly #effort: Effort;
  /** `nil`, and whatever is made of it alone, has no entry: it is the identity of whatever it stands beside. */
  readonly #sides = new Map<Part, Sides<Regex<Letter>>>();

  constructor(outline: Outline, rules: Rules<Letter>, effort: Effort) {
    this.#outline = outline;
    this.#rules = rules;
    this.#effort = effort;
  }

  isNil(part: Part): boolean {
    return !this.#sides.has(part);
  }

  sidesOf(part: Part): Sides<Regex<Letter>> {
    return this.#sides.get(part) ?? NO_SIDES;
  }

  /** The parts that it is made of must have been added. */
  add(part: Part): void {
    if ("offset" in part) this.#effort.offset = part.offset;
    const sides = this.#compose(part);
    if (sides !== undefined) this.#sides.set(part, sides);
  }

  #compose(part: Part): Sides<Regex<Letter>> | undefined {
    switch (part.kind) {
      case "nil":
        return undefined;
      case "module":
        return this.#rules.module(part);
      case "reference":
        return this.#sides.get(this.#outline.resolve(part));
      case "composition":
        return this.#composition(part);
      case "if":
        return this.#choice(part);
      case "loop":
        return this.#loop(part);
    }
  }

  #composition({ operator, operands }: Composition): Sides<Regex<Letter>> | undefined {
    const all: Sides<Regex<Letter>>[] = [];
    for (const { part, offset } of operands) {
      const [before, sides] = [all.at(-1), this.#sides.get(part)];
      if (sides === undefined) continue;
      all.push(sides);
      this.#effort.offset = offset;
      if (before === undefined) continue;
      for (const axis of JOINS[operator]) {
        this.#rules.meet(before.output[axis], sides.input[axis], { axis, offset, label: operator });
      }
    }
    const [first, last] = [all[0], all.at(-1)];
    if (first === undefined || last === undefined) return undefined;
    const borders = (end: keyof Sides<unknown>, outermost: Sides<Regex<Letter>>): ByAxis<Regex<Letter>> =>
      byAxis((axis) =>
        JOINS[operator].includes(axis) ? outermost[end][axis] : this.#abreast(all.map((sides) => sides[end][axis])),
      );
    return { input: borders("input", first), output: borders("output", last) };
  }

  #abreast(borders: readonly Regex<Letter>[]): Regex<Letter> {
    if (borders.reduce((length, { key }) => length + key.length, 0) > LONGEST_KEY) this.#effort.refuse();
    return sequence(borders);
  }

  /** A branch that is `nil` hands on whatever the other would have taken, as in the paper's example 4.1. */
  #choice(choice: Choice): Sides<Regex<Letter>> {
    const branch = (part: Part, other: Part): Sides<Regex<Letter>> => {
      const { input } = this.sidesOf(other);
      return this.#sides.get(part) ?? { input, output: input };
    };
    const [a, b] = [branch(choice.whenTrue, choice.whenFalse), branch(choice.whenFalse, choice.whenTrue)];
    this.#rules.condition(choice, [a.input, b.input]);
    return {
      input: byAxis((axis) => this.#rules.either(a.input[axis], b.input[axis])),
      output: byAxis((axis) => this.#rules.either(a.output[axis], b.output[axis])),
    };
  }

  #loop(loop: Loop): Sides<Regex<Letter>> {
    const { input, output } = this.sidesOf(loop.body);
    const carried = byAxis((axis) => {
      if (!JOINS[loop.operator].includes(axis)) return undefined;
      this.#rules.meet(output[axis], input[axis], { axis, offset: loop.offset, label: loop.keyword });
      return this.#rules.either(input[axis], output[axis]);
    });
    this.#rules.condition(loop, [input]);
    return {
      input: byAxis((axis) => carried[axis] ?? star(input[axis])),
      output: byAxis((axis) => carried[axis] ?? star(output[axis])),
    };
  }
}
