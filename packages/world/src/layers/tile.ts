/** The cells along a tile's side. */
export const SIDE = 16;
/** A tile's arrays have a border of one cell, which holds a copy of what its neighbours have there. */
const WIDTH = SIDE + 2;

export const placeIn = (column: number, row: number): number => (row + 1) * WIDTH + column + 1;

/** The four sides: the way to the neighbour, the first cell along the side, and the steps along it and out of it. */
export const SIDES = [
  { dx: -1, dy: 0, first: placeIn(0, 0), along: WIDTH, out: -1 },
  { dx: 1, dy: 0, first: placeIn(SIDE - 1, 0), along: WIDTH, out: 1 },
  { dx: 0, dy: -1, first: placeIn(0, 0), along: 1, out: -WIDTH },
  { dx: 0, dy: 1, first: placeIn(0, SIDE - 1), along: 1, out: WIDTH },
] as const;

export type Side = (typeof SIDES)[number];

/** A square of a layer's cells. Only the tiles in which something lies exist. */
export class Tile {
  readonly column: number;
  readonly row: number;
  values = new Float64Array(WIDTH * WIDTH);
  /** By side. */
  readonly neighbours: (Tile | undefined)[] = [undefined, undefined, undefined, undefined];
  #spare: Float64Array<ArrayBuffer> | undefined;
  /** Whether a cell exchanges with the one to its right, and with the one above. Each is 0 or 1. */
  readonly #right = new Uint8Array(WIDTH * WIDTH);
  readonly #above = new Uint8Array(WIDTH * WIDTH);

  constructor(column: number, row: number) {
    this.column = column;
    this.row = row;
  }

  /** Finds between which cells the quantity can flow. `joins` takes a cell of the layer, and the way to the other. */
  connect(joins: (column: number, row: number, dx: number, dy: number) => boolean): void {
    for (let row = -1; row < SIDE; row++) {
      for (let column = -1; column < SIDE; column++) {
        const [x, y] = [this.column * SIDE + column, this.row * SIDE + row];
        this.#right[placeIn(column, row)] = +joins(x, y, 1, 0);
        this.#above[placeIn(column, row)] = +joins(x, y, 0, 1);
      }
    }
  }

  /** The most that would flow out over a side. */
  mostAt({ first, along, out }: Side): number {
    const gates = along === 1 ? this.#above : this.#right;
    let most = 0;
    for (let i = 0, at = first; i < SIDE; i++, at += along)
      most = Math.max(most, Math.abs(this.values[at] as number) * (gates[out < 0 ? at + out : at] as number));
    return most;
  }

  /** Fills the border. Where there is no neighbour, it mirrors the tile's own cells, so that nothing flows. */
  copyBorder(): void {
    const { values } = this;
    SIDES.forEach(({ first, along, out }, side) => {
      const theirs = this.neighbours[side]?.values;
      for (let i = 0, at = first; i < SIDE; i++, at += along)
        values[at + out] = (theirs === undefined ? values[at] : theirs[at - (SIDE - 1) * out]) as number;
    });
  }

  /** Moves this share of each difference between two cells to the lower one. */
  spread(share: number): void {
    const { values } = this;
    const [right, above] = [this.#right, this.#above];
    const next = this.#spare ?? new Float64Array(values.length);
    for (let row = 0; row < SIDE; row++) {
      for (let at = placeIn(0, row), end = at + SIDE; at < end; at++) {
        const here = values[at] as number;
        const inflow =
          (right[at - 1] as number) * ((values[at - 1] as number) - here) +
          (right[at] as number) * ((values[at + 1] as number) - here) +
          (above[at - WIDTH] as number) * ((values[at - WIDTH] as number) - here) +
          (above[at] as number) * ((values[at + WIDTH] as number) - here);
        next[at] = here + share * inflow;
      }
    }
    [this.values, this.#spare] = [next, values];
  }
}
