import type { Datum } from "../language/datum.ts";
import { OPERATORS } from "../language/operators.ts";
import type { Frame } from "./frame.ts";
import { isAtHand, slotAt, type Timed, visiting } from "./moments.ts";

/** The value of what a later slot may still decide. Undefined, in contrast, is final. */
export const OPEN: unique symbol = Symbol("open");

export type Outcome = Datum | undefined | typeof OPEN;
export type Evaluator = (frame: Frame) => Outcome;

interface Register {
  readonly index: number;
  readonly written: number;
  lastRead: number;
}

const isKnown = (outcome: Outcome): outcome is Datum => outcome !== undefined && outcome !== OPEN;

/** `&` and `|` in three values: the first operand that is `decisive` ends the evaluation. */
function connective(decisive: boolean, operands: readonly Evaluator[]): Evaluator {
  return (frame) => {
    let result: Outcome = Number(!decisive);
    for (const operand of operands) {
      const outcome = operand(frame);
      if (!isKnown(outcome)) result = result === OPEN ? OPEN : outcome;
      else if ((outcome !== 0) === decisive) return Number(decisive);
    }
    return result;
  };
}

function stopAt(slot: number, moment: number): (frame: Frame) => Frame["latest"] | undefined {
  return slot === slotAt(moment) ? (frame) => frame.latest : (frame) => frame.path[slot];
}

function adjacency(earlier: number, known: number, moment: number): Evaluator {
  const stop = stopAt(earlier, moment);
  if (moment === known) return (frame) => Number(stop(frame)?.around?.includes(frame.latest.key) === true);
  if (moment < visiting(earlier)) return () => OPEN;
  return (frame) => {
    const { path, latest } = frame;
    const free = stop(frame)?.around?.some((key) => key !== latest.key && path.every((filled) => filled.key !== key));
    return free ? OPEN : 0;
  };
}

/**
 * Compiles the expressions of one statement, once for each moment. Each part is computed as soon as it can be, and
 * kept in a register only until the part around it can be. So a search carries results, and only while it must.
 */
export class Evaluators {
  /** A variable that is read in several places has one register. */
  readonly #registers = new Map<Timed | string, Register>();

  get registerCount(): number {
    return this.#registers.size;
  }

  /** The registers that a search takes along when it leaves after a moment. All must have been compiled. */
  carried(moment: number, writtenFrom = 0): number[] {
    return [...this.#registers.values()]
      .filter(({ written, lastRead }) => writtenFrom <= written && written <= moment && moment < lastRead)
      .map(({ index }) => index);
  }

  /** Evaluates a part at a moment. Its value is last needed at `needed`. */
  at(part: Timed, moment: number, needed: number): Evaluator {
    if (isAtHand(part.expression) || part.moment > moment || part.moment === needed) return this.#compute(part, moment);
    const index = this.#register(part, needed);
    if (part.moment < moment) return (frame) => frame.registers[index];
    const compute = this.#compute(part, moment);
    return (frame) => {
      const outcome = compute(frame);
      frame.registers[index] = outcome === OPEN ? undefined : outcome;
      return outcome;
    };
  }

  #register(part: Timed, needed: number): number {
    const { expression, moment } = part;
    const key = expression.kind === "read" ? `${moment} ${expression.variable} ${expression.age}` : part;
    const register = this.#registers.get(key) ?? { index: this.#registers.size, written: moment, lastRead: needed };
    register.lastRead = Math.max(register.lastRead, needed);
    this.#registers.set(key, register);
    return register.index;
  }

  #compute(part: Timed, moment: number): Evaluator {
    const { expression } = part;
    const early = moment < part.moment;
    const operands = part.operands.map((operand) => this.at(operand, moment, part.moment));
    switch (expression.kind) {
      case "constant":
        return () => expression.value;
      case "id": {
        const stop = stopAt(expression.slot, moment);
        return early ? () => OPEN : (frame) => stop(frame)?.id;
      }
      case "read": {
        const { variable, age } = expression;
        return early ? () => OPEN : (frame) => frame.local.variables.read(variable, age);
      }
      case "adjacent":
        return adjacency(expression.slots[0], part.moment, moment);
      case "all":
      case "any":
        return connective(expression.kind === "any", operands);
      case "apply": {
        const { apply } = OPERATORS[expression.operator];
        const [left, right] = operands;
        return (frame) => {
          const a = left?.(frame);
          const b = right === undefined ? a : right(frame);
          if (a === undefined || b === undefined) return undefined;
          return a === OPEN || b === OPEN ? OPEN : apply(a, b);
        };
      }
      case "call": {
        const { name, type, slot } = expression;
        const stop = stopAt(slot, moment);
        return (frame) => {
          const args = operands.map((operand) => operand(frame));
          if (early || !args.every(isKnown)) return args.includes(undefined) ? undefined : OPEN;
          return frame.local.host.call(name, type, args, frame.path[stop(frame)?.via ?? -1]?.id);
        };
      }
    }
  }
}
