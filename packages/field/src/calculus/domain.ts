/** Some of a round's neighbours, as ascending indexes into the device's inbox. */
export type Domain = readonly number[];

/** Larger neighbourhoods are rare, and their domains would be too many to keep. */
const MOST_SHARED = 512;
const wholes: Domain[] = [];

/** The same array for the same size, so that comparing two domains is mostly comparing two references. */
export function wholeDomain(size: number): Domain {
  const known = wholes[size];
  if (known !== undefined) return known;
  const domain: number[] = [];
  while (domain.length < size) domain.push(domain.length);
  if (size <= MOST_SHARED) wholes[size] = domain;
  return domain;
}

/** Whether the first has every index up to the last of the second. */
function isWholeAround(outer: Domain, inner: Domain): boolean {
  return (
    inner.length === 0 ||
    (outer.length > 0 &&
      outer[outer.length - 1] === outer.length - 1 &&
      (inner[inner.length - 1] as number) < outer.length)
  );
}

/** One of the two itself, if it lies within the other. */
export function intersect(a: Domain, b: Domain): Domain {
  if (a === b || isWholeAround(b, a)) return a;
  if (isWholeAround(a, b)) return b;
  const common: number[] = [];
  let j = 0;
  for (const index of a) {
    while (j < b.length && (b[j] as number) < index) j++;
    if (b[j] === index) common.push(index);
  }
  return common.length === b.length ? b : common.length === a.length ? a : common;
}

/** Of the items that stand for one domain, those that stand for a part of it. */
export function select<T>(items: readonly T[], whole: Domain, part: Domain): readonly T[] {
  if (whole.length === part.length) return items;
  const selected = new Array<T>(part.length);
  for (let i = 0, k = 0; k < part.length; i++) if (whole[i] === part[k]) selected[k++] = items[i] as T;
  return selected;
}
