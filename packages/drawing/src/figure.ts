import type { Place } from "./bounds.ts";

/** A solid body or a component without a body; an item on the ground; one that is carried; a body that was removed. */
export type Form = "solid" | "item" | "load" | "removed";

/** A component or a body, as it is drawn. */
export interface Figure extends Place {
  /** 0 for a point. */
  readonly radius: number;
  /** In radians from +x towards +y. A point shows none. */
  readonly heading: number;
  readonly form: Form;
  /** The index of its `Kind`, if it is a body without a component. */
  readonly kind?: number | undefined;
  readonly id?: string | undefined;
}

/** A sort of body without a component, which has a colour, a marker and a line in the legend. */
export interface Kind {
  readonly name: string;
  readonly solid: boolean;
}

/** Figures of one colour, which a pen draws together. */
export interface Batch {
  readonly color: string;
  readonly figures: readonly Figure[];
}
