/** A disc, or a point, that moves along a straight line. */
export interface Sweep {
  readonly x: number;
  readonly y: number;
  /** The direction, a unit vector. */
  readonly dx: number;
  readonly dy: number;
  /** How far it goes. It may be Infinity. */
  readonly reach: number;
  readonly radius: number;
  /** It passes whatever it would overlap by no more than this. */
  readonly tolerance: number;
}

/** How far a sweep gets before it meets a disc, or Infinity. It can always move away from one that it touches. */
export function sweepToDisc(sweep: Sweep, x: number, y: number, radius: number): number {
  const { dx, dy, reach, tolerance } = sweep;
  const along = (x - sweep.x) * dx + (y - sweep.y) * dy;
  if (along <= tolerance) return Infinity;
  const aside = (x - sweep.x) * dy - (y - sweep.y) * dx;
  const short = Math.max(0, along - reach);
  const touching = radius + sweep.radius;
  const hitting = touching - tolerance;
  if (hitting <= 0 || aside * aside + short * short >= hitting * hitting) return Infinity;
  return Math.max(0, along - Math.sqrt(touching * touching - aside * aside));
}
