import type { Cell, Data, Variables } from "scel/agapia";

/** One variable on an edge. */
export interface Entry {
  readonly text: string;
  /** The cell before has made it, or given it another value. */
  readonly changed: boolean;
}

/** Cells lie where both `x` and `y` are odd, and the edges between them where one is even. */
export type Tile = { readonly x: number; readonly y: number } & (
  | { readonly kind: "cell"; readonly cell: Cell }
  | { readonly kind: "temporal" | "spatial"; readonly entries: readonly Entry[] }
);

/** A scenario laid out for drawing. */
export interface Sheet {
  readonly tiles: readonly Tile[];
  /** The process in each column. */
  readonly processes: readonly number[];
}

const isList = (value: Data): value is readonly Data[] => Array.isArray(value);

function formatData(value: Data): string {
  if (typeof value !== "object" || value === null) return String(value ?? "nil");
  if (isList(value)) return `[${value.map(formatData).join(",")}]`;
  return `(${Object.entries(value)
    .map(([name, field]) => `${name}=${formatData(field)}`)
    .join(",")})`;
}

/** The variables as text, with a record's fields apart. */
export function flatten(variables: Variables = {}, prefix = ""): [name: string, text: string][] {
  return Object.entries(variables).flatMap(([name, value]): [string, string][] =>
    typeof value === "object" && value !== null && !isList(value)
      ? flatten(value, `${prefix}${name}.`)
      : [[prefix + name, formatData(value)]],
  );
}

/** What leaves one cell and enters the next. They differ only where a `for` loop has stepped its counter. */
function entriesOf(before: Cell | undefined, leaving: Variables | undefined, entering: Variables | undefined): Entry[] {
  const found = new Map(flatten({ ...before?.west, ...before?.north }));
  const [left, entered] = [new Map(flatten(leaving)), new Map(flatten(entering))];
  return Array.from(new Map([...left, ...entered]), ([name, last]) => {
    const first = left.get(name) ?? last;
    return {
      text: `${name}=${first === last ? last : `${first}→${last}`}`,
      changed: left.has(name) && found.get(name) !== first,
    };
  });
}

/** One column for each process, unless that would put some row out of order: then the paper's own columns. */
function columnsOf(cells: readonly Cell[]): (cell: Cell) => number {
  const byColumn = cells.toSorted((a, b) => a.column - b.column);
  const places = new Map([...new Set(byColumn.map(({ process }) => process))].map((process, i) => [process, i]));
  const folded = ({ process }: Cell): number => places.get(process) ?? 0;
  const reached = new Map<number, number>();
  for (const cell of byColumn) {
    if ((reached.get(cell.row) ?? -1) >= folded(cell)) return ({ column }) => column;
    reached.set(cell.row, folded(cell));
  }
  return folded;
}

export function sheetOf(cells: readonly Cell[]): Sheet {
  const columnOf = columnsOf(cells);
  const placed = cells.map((cell) => ({ kind: "cell" as const, x: 2 * columnOf(cell) + 1, y: 2 * cell.row + 1, cell }));
  const byPlace = new Map(placed.map(({ x, y, cell }) => [`${x} ${y}`, cell]));
  const at = (x: number, y: number): Cell | undefined => byPlace.get(`${x} ${y}`);
  const tiles: Tile[] = [...placed];
  const processes: number[] = [];
  const edge = (kind: "temporal" | "spatial", x: number, y: number, entries: readonly Entry[]): void => {
    if (entries.length > 0) tiles.push({ kind, x, y, entries });
  };
  for (const { x, y, cell } of placed) {
    processes[x >> 1] = cell.process;
    if (!at(x - 2, y)) edge("temporal", x - 1, y, entriesOf(undefined, undefined, cell.west));
    if (!at(x, y - 2)) edge("spatial", x, y - 1, entriesOf(undefined, undefined, cell.north));
    edge("temporal", x + 1, y, entriesOf(cell, cell.east, at(x + 2, y)?.west));
    edge("spatial", x, y + 1, entriesOf(cell, cell.south, at(x, y + 2)?.north));
  }
  return { tiles, processes };
}
