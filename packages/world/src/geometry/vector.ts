/** Not `Math.hypot`, whose last digit may differ between engines. */
export function lengthOf(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

/** Shapes that overlap by less than this only touch. It grows with the coordinates, as rounding does. */
export function toleranceAt(x: number, y: number): number {
  return 1e-11 + 1e-13 * (Math.abs(x) + Math.abs(y));
}

/** The same direction, from -π to π. */
export function normalAngle(angle: number): number {
  return Math.abs(angle) <= Math.PI ? angle : angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** The unit vector at an angle. Along an axis it is exact, so that what drives along a wall does not press on it. */
export function directionOf(angle: number): [x: number, y: number] {
  const x = Math.cos(angle);
  const y = Math.sin(angle);
  return [Math.abs(x) < 1e-9 ? 0 : x, Math.abs(y) < 1e-9 ? 0 : y];
}
