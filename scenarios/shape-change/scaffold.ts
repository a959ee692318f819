import { distance } from "scel";
import type { PatternNode, PatternOptions, Scalar } from "scel/patterns";
import { type Cell, coordinatesOf, type Move, movesFrom, NOWHERE, STEPS } from "./cell.ts";
import type { Lattice } from "./lattice.ts";
import { supportOf } from "./shape.ts";

/** The host functions of scaffold.ldp. A module senses only the cells that one move could touch. */
export function scaffoldFunctions(lattice: Lattice): PatternOptions["functions"] {
  const { modules, target, occupied } = lattice;
  /** How often a module has been in a cell on its way to a goal. Shunning those gets it out of any dead end. */
  const visits = new Map<string, number>();
  return {
    vacancy(node) {
      const here = lattice.cellOf(node);
      const around = STEPS.map((step) => here + step);
      return around.find((cell) => target.has(cell) && !occupied(cell) && supportOf(cell) === here) ?? NOWHERE;
    },
    support: (node) => modules.get(supportOf(lattice.cellOf(node)))?.id,
    walk(node: PatternNode, goal: Cell, parent: Scalar) {
      const here = lattice.cellOf(node);
      const keyOf = (cell: Cell): string => `${node.self.id} ${goal} ${cell}`;
      const isSafe = ({ hold }: Move): boolean =>
        modules.get(hold)?.id === String(parent) || modules.get(hold)?.attribute("foothold") === 1;
      const costOf = ({ to }: Move): number =>
        distance(coordinatesOf(to), coordinatesOf(goal)) + (visits.get(keyOf(to)) ?? 0) + node.self.random() / 10;
      const options = movesFrom(here, occupied).flatMap((move) =>
        isSafe(move) ? [{ ...move, cost: costOf(move) }] : [],
      );
      const [best] = options.sort((a, b) => a.cost - b.cost);
      if (best === undefined) return parent;
      visits.set(keyOf(here), (visits.get(keyOf(here)) ?? 0) + 1);
      lattice.move(here, best.to);
      return modules.get(best.hold)?.id;
    },
  };
}
