import type { Component } from "scel";
import type { PatternNode } from "scel/patterns";
import type { Simulation } from "scel/sim";
import { type Cell, coordinatesOf, isConnected, movesFrom, NOWHERE } from "./cell.ts";
import { blockOf, supportOf } from "./shape.ts";

/** The physical world. It tells modules where they are, and fails at a move that is impossible or splits them. */
export class Lattice {
  readonly target: ReadonlySet<Cell>;
  readonly modules = new Map<Cell, Component>();
  moves = 0;
  readonly #cells = new Map<string, Cell>();

  constructor(sim: Simulation, start: ReadonlySet<Cell>, target: ReadonlySet<Cell>) {
    this.target = target;
    for (const cell of start) {
      const seed = supportOf(cell) === NOWHERE;
      this.#place(sim.component({ id: String(this.modules.size), attributes: { seed } }), cell);
    }
  }

  /** The share of the target that is filled. */
  get filled(): number {
    return [...this.target].filter(this.occupied).length / this.target.size;
  }

  readonly occupied = (cell: Cell): boolean => this.modules.has(cell);

  cellOf({ self }: PatternNode): Cell {
    return this.#cells.get(self.id) ?? NOWHERE;
  }

  move(from: Cell, to: Cell): void {
    const module = this.modules.get(from);
    if (module === undefined || !movesFrom(from, this.occupied).some((move) => move.to === to))
      throw new Error(`no module can move from ${coordinatesOf(from)} to ${coordinatesOf(to)}`);
    // While it moves it holds nothing together, so the others must be connected without it. It lands beside one.
    this.modules.delete(from);
    if (!isConnected(this.modules)) throw new Error(`the ensemble falls apart as module ${module.id} moves`);
    this.#place(module, to);
    this.moves++;
  }

  #place(module: Component, cell: Cell): void {
    this.modules.set(cell, module);
    this.#cells.set(module.id, cell);
    module.setAttribute("position", coordinatesOf(cell));
    module.setAttribute("inside", this.target.has(cell));
    module.setAttribute("block", blockOf(cell));
    module.setAttribute("corner", blockOf(cell) === cell);
  }
}
