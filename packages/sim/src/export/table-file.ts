import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Value } from "#knowledge";
import { textCell, valueCell } from "../csv.ts";
import { CHUNK, TextFile } from "./text-file.ts";

/** A row's cells, in groups such as `metric` and `goal`, whose names may clash. */
export type Row = { readonly [group: string]: { readonly [name: string]: Value | undefined } };

type Line = [width: number, text: string];

/**
 * A CSV file whose columns are known only once the last row is. Until then the rows wait in a scratch file, so memory
 * does not grow with them. A column whose name is taken is headed `group.name`.
 */
export class TableFile {
  readonly #file: TextFile;
  readonly #scratch: number;
  readonly #header = new Set<string>();
  readonly #columns = new Map<string, Map<string, number>>();
  readonly #chunkSizes: number[] = [];
  #lines: Line[] = [];
  #length = 0;

  /** `blank` has the columns that come first, and that even a table without rows has. */
  constructor(option: string, path: unknown, blank: Row) {
    this.#file = new TextFile(option, path);
    const scratch = join(tmpdir(), `scel-${randomUUID()}`);
    this.#scratch = openSync(scratch, "wx+", 0o600);
    // Without a name it cannot be left behind, however the process ends.
    unlinkSync(scratch);
    this.#cellsOf(blank);
  }

  add(row: Row): void {
    const cells = this.#cellsOf(row);
    const text = cells.join(",");
    this.#lines.push([cells.length, text]);
    this.#length += text.length;
    if (this.#length < CHUNK) return;
    const chunk = Buffer.from(JSON.stringify(this.#lines));
    writeFileSync(this.#scratch, chunk);
    this.#chunkSizes.push(chunk.length);
    this.#lines = [];
    this.#length = 0;
  }

  close(): void {
    this.#file.write(`${[...this.#header].map(textCell).join(",")}\n`);
    let position = 0;
    for (const size of this.#chunkSizes) {
      const chunk = Buffer.allocUnsafe(size);
      position += readSync(this.#scratch, chunk, 0, size, position);
      this.#write(JSON.parse(chunk.toString()));
    }
    this.#write(this.#lines);
    closeSync(this.#scratch);
    this.#file.close();
  }

  #write(lines: readonly Line[]): void {
    for (const [width, text] of lines) this.#file.write(`${text}${",".repeat(this.#header.size - width)}\n`);
  }

  #cellsOf(row: Row): string[] {
    const cells: string[] = [];
    for (const [group, values] of Object.entries(row)) {
      for (const [name, value] of Object.entries(values)) cells[this.#columnOf(group, name)] = valueCell(value ?? null);
    }
    return cells;
  }

  #columnOf(group: string, name: string): number {
    const columns = this.#columns.get(group) ?? new Map<string, number>();
    const known = columns.get(name);
    if (known !== undefined) return known;
    let title = name;
    while (this.#header.has(title)) title = `${group}.${title}`;
    const column = this.#header.add(title).size - 1;
    this.#columns.set(group, columns.set(name, column));
    return column;
  }
}
