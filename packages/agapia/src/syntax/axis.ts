/** Temporal data crosses a program from west to east, and spatial data from north to south. */
export type Axis = "temporal" | "spatial";
export const AXES: readonly Axis[] = ["temporal", "spatial"];

export type ByAxis<T> = { readonly [axis in Axis]: T };

export function byAxis<T>(make: (axis: Axis) => T): ByAxis<T> {
  return { temporal: make("temporal"), spatial: make("spatial") };
}

/** Something for each of the four borders. */
export interface Sides<T> {
  readonly input: ByAxis<T>;
  readonly output: ByAxis<T>;
}

export function mapSides<T, U>({ input, output }: Sides<T>, change: (side: T) => U): Sides<U> {
  return { input: byAxis((axis) => change(input[axis])), output: byAxis((axis) => change(output[axis])) };
}

export const COMPASS = {
  input: { temporal: "west", spatial: "north" },
  output: { temporal: "east", spatial: "south" },
} as const;

export type Operator = "%" | "#" | "$";

/** The axes along which an operator feeds one part's output to the next. Along any other, the parts stand abreast. */
export const JOINS: { readonly [operator in Operator]: readonly Axis[] } = {
  "%": ["spatial"],
  "#": ["temporal"],
  $: AXES,
};
