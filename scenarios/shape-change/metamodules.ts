import type { PatternNode, PatternOptions } from "scel/patterns";
import { type Cell, isConnected, movesFrom, NOWHERE, X, Y, Z } from "./cell.ts";
import type { Lattice } from "./lattice.ts";
import { FRAME, HOLD, supportOf } from "./shape.ts";

/** Single moves, as offsets from the giving block's corner. */
type Plan = readonly (readonly [from: number, to: number])[];

/** As in metamodules.ldp. */
const [FOLD, UNFOLD] = [1, 3];

const shifted = (parts: readonly number[], by: number): number[] => parts.map((part) => part + by);
const keyOf = (cells: readonly number[]): string => cells.toSorted((a, b) => a - b).join();

/** The shortest way to do a job within the two blocks, so that they stay connected and their frames stay put. */
function search(job: number, offset: number): Plan {
  const room = new Set([...FRAME, ...HOLD].flatMap((part) => [part, part + offset]));
  const still = [...(job === FOLD ? [] : FRAME), ...(job === UNFOLD ? [] : shifted(FRAME, offset))];
  const start = job === FOLD ? FRAME : HOLD;
  const goal = keyOf(shifted(job === UNFOLD ? FRAME : HOLD, offset));
  const reached = new Map<string, { movers: readonly number[]; plan: Plan }>([
    [keyOf(start), { movers: start, plan: [] }],
  ]);
  for (const [key, { movers, plan }] of reached) {
    if (key === goal) return plan;
    for (const from of movers) {
      const others = movers.filter((mover) => mover !== from);
      const rest = new Set([...still, ...others]);
      if (!isConnected(rest)) continue;
      for (const { to } of movesFrom(from, (cell) => rest.has(cell))) {
        const next = [...others, to];
        if (room.has(to) && !reached.has(keyOf(next)))
          reached.set(keyOf(next), { movers: next, plan: [...plan, [from, to]] });
      }
    }
  }
  throw new Error(`job ${job} cannot be done within its two blocks`);
}

/** The host functions of metamodules.ldp. */
export function metamoduleFunctions(lattice: Lattice): PatternOptions["functions"] {
  const plans = new Map<string, Plan>();
  const planFor = (job: number, from: Cell, to: Cell): Plan => {
    const key = `${job} ${to - from}`;
    const plan = plans.get(key) ?? search(job, to - from);
    plans.set(key, plan);
    return plan;
  };
  return {
    vacancy(node) {
      const here = lattice.cellOf(node);
      const isVacant = (arm: Cell): boolean => {
        const block = 2 * arm - here;
        return lattice.target.has(block) && supportOf(block) === arm && !lattice.occupied(block);
      };
      const arm = [Y, X, Z].map((axis) => here + axis).find(isVacant);
      return arm === undefined ? NOWHERE : 2 * arm - here;
    },
    duration: (_node: PatternNode, job: number, from: Cell, to: Cell) => planFor(job, from, to).length,
    work(node: PatternNode, job: number, from: Cell, to: Cell, step: number) {
      const move = planFor(job, from, to)[step];
      if (move !== undefined && from + move[0] === lattice.cellOf(node)) lattice.move(from + move[0], from + move[1]);
    },
  };
}
