/** A number, or text such as an id that spells no number. 0 is false, and every other scalar is true. */
export type Scalar = number | string;

/** What a variable holds: a scalar, or a set as a sorted array without repeats. */
export type Datum = Scalar | readonly Scalar[];

export type Type = "scalar" | "set";

export const isSet = (datum: unknown): datum is readonly Scalar[] => Array.isArray(datum);

export const isScalar = (datum: unknown): datum is Scalar => typeof datum === "number" || typeof datum === "string";

export const typeOf = (datum: Datum): Type => (isSet(datum) ? "set" : "scalar");

/** Only a number's one plain spelling counts, so that the ids "7" and "007" stay apart. */
export function fromText(text: string): Scalar {
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}

/** Numbers come before text, so that any two ids can be compared. */
export function compare(a: Scalar, b: Scalar): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a === b ? 0 : a < b ? -1 : 1;
}

export function setOf(members: Iterable<Scalar>): readonly Scalar[] {
  return Object.freeze([...new Set(members)].sort(compare));
}

function toScalar(input: unknown): Scalar | undefined {
  switch (typeof input) {
    case "number":
      // Adding 0 turns -0 into 0.
      return Number.isNaN(input) ? undefined : input + 0;
    case "boolean":
      return Number(input);
    case "string":
      return fromText(input);
    default:
      return undefined;
  }
}

/** A JavaScript value as L sees it. What has no counterpart, or one of another type than is wanted, is undefined. */
export function toDatum(input: unknown, type?: Type): Datum | undefined {
  if (!Array.isArray(input) && !(input instanceof Set)) return type === "set" ? undefined : toScalar(input);
  const members = Array.from(input, toScalar);
  return type !== "scalar" && members.every(isScalar) ? setOf(members) : undefined;
}
