import { type Access, access } from "./footprint.ts";

/** The templates that have holes in the same fields, the same first field and the same target. */
interface Shape {
  readonly key: string;
  readonly place: string | undefined;
  /** The first field, if it is no hole. */
  readonly tag: string | undefined;
  readonly fixed: readonly boolean[];
}

/** What a program has been seen to look at, as plain data. */
export interface Observed {
  /** The attributes that invariants read. Null stands for all. */
  readonly attributes: readonly (string | null)[];
  readonly shapes: readonly Shape[];
  /** Whether the invariants may see more than attributes, so that every order of the changes that they see must be run. */
  readonly opaque: boolean;
}

export const NOTHING_OBSERVED: Observed = { attributes: [], shapes: [], opaque: false };

/**
 * The order of two changes matters only if something can tell it: a template that matches both tuples, or an invariant
 * that reads both attributes. Those show only as a program runs, so a search that meets a new one must begin again.
 */
export class Observations {
  /** Whether it has learnt anything since it was made. */
  grew = false;
  readonly #attributes: Set<string | null>;
  readonly #shapes = new Map<string, Shape>();
  #opaque: boolean;

  constructor({ attributes, shapes, opaque }: Observed) {
    this.#opaque = opaque;
    this.#attributes = new Set(attributes);
    for (const shape of shapes) this.#shapes.set(shape.key, shape);
  }

  get observed(): Observed {
    return { attributes: [...this.#attributes], shapes: [...this.#shapes.values()], opaque: this.#opaque };
  }

  get opaque(): boolean {
    return this.#opaque;
  }

  noteOpaque(): void {
    this.grew ||= !this.#opaque;
    this.#opaque = true;
  }

  include({ attributes, shapes, opaque }: Observed): void {
    if (opaque) this.noteOpaque();
    for (const name of attributes) this.noteAttribute(name);
    for (const shape of shapes) this.#noteShape(shape);
  }

  noteAttribute(name: string | null): void {
    if (this.sees(name)) return;
    this.#attributes.add(name);
    this.grew = true;
  }

  sees(attribute: string | null): boolean {
    return this.#attributes.has(attribute) || this.#attributes.has(null);
  }

  noteTemplate(place: string | undefined, fields: readonly string[]): void {
    for (const shape of this.#shapes.values()) if (shape.place === place && hasShape(fields, shape)) return;
    const fixed = fields.map((field) => field.length > 1);
    const tag = fixed[0] ? fields[0] : undefined;
    this.#noteShape({ key: JSON.stringify([place, tag, fixed]), place, tag, fixed });
  }

  /** Adds an access for each shape that could choose between this new tuple and another, by their ages. */
  addOrderOf(place: string | undefined, fields: readonly string[], accesses: Access[]): void {
    for (const { key, place: at, tag, fixed } of this.#shapes.values()) {
      if (fixed.length !== fields.length || (tag !== undefined && tag !== fields[0])) continue;
      if (at !== undefined && place !== undefined && at !== place) continue;
      accesses.push(
        access(
          key,
          undefined,
          "write",
          fields.map((field, i) => (fixed[i] ? field : "?")),
        ),
      );
    }
  }

  #noteShape(shape: Shape): void {
    this.grew ||= !this.#shapes.has(shape.key);
    this.#shapes.set(shape.key, shape);
  }
}

function hasShape(fields: readonly string[], { tag, fixed }: Shape): boolean {
  if (fixed.length !== fields.length || (tag !== undefined && tag !== fields[0])) return false;
  return fixed.every((isFixed, i) => isFixed === (fields[i] as string).length > 1);
}
