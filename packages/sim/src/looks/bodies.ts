import type { Motion } from "#agents";
import { type Form, type Kind, LONGEST_LABEL } from "#drawing";
import { MovingBody } from "#world";
import type { Simulator } from "../simulation.ts";

/** What a picture shows of a body, besides where it is. */
export interface Look {
  readonly radius: number;
  readonly heading: number;
  readonly form: Form;
}

export const POINT: Look = { radius: 0, heading: 0, form: "solid" };
/** A picture could not tell more apart, so the last stands for all the rest. */
const MOST_KINDS = 100;

/** The look of a body, or of a component that has none. The heading is rounded to about half a degree. */
export function lookOf(body: Motion | undefined): Look {
  if (!(body instanceof MovingBody)) return POINT;
  const { radius, removed, solid, carrier } = body;
  const form = removed ? "removed" : carrier !== undefined ? "load" : solid ? "solid" : "item";
  if (form === "solid" && radius === 0) return POINT;
  return { radius, heading: form === "solid" ? Math.round(100 * body.heading) / 100 : 0, form };
}

/** The bodies that no component has, such as items and people on recorded tracks. */
export function looseBodiesOf({ world, cores }: Simulator): MovingBody[] {
  if (world.bodies.size === 0) return [];
  const owned = new Set<Motion | undefined>();
  for (const { index } of cores) for (const { body } of index.members) owned.add(body);
  return [...world.bodies].filter((body) => !owned.has(body));
}

/** Numbers the kinds of loose bodies in the order in which they appear, so that each keeps its colour. */
export class Kinds {
  readonly all: Kind[] = [];
  readonly #indexes = new Map<string, number>();

  indexOf({ kind, solid }: MovingBody): number {
    const key = `${solid} ${kind}`;
    const known = this.#indexes.get(key);
    if (known !== undefined || this.all.length === MOST_KINDS) return known ?? MOST_KINDS - 1;
    this.#indexes.set(key, this.all.length);
    return this.all.push({ name: kind?.slice(0, LONGEST_LABEL + 1) ?? (solid ? "body" : "item"), solid }) - 1;
  }
}
