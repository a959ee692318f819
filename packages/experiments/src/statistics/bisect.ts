/** Enough to reach a double's last digit, and few enough never to touch either end. */
const HALVINGS = 50;

/** The point between `low` and `high` from which on `reached` holds. */
export function bisect(low: number, high: number, reached: (point: number) => boolean): number {
  let [below, above] = [low, high];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (below + above) / 2;
    if (reached(middle)) above = middle;
    else below = middle;
  }
  return (below + above) / 2;
}
