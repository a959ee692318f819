/** A place in the world, where y grows upwards. */
export interface Place {
  readonly x: number;
  readonly y: number;
}

export interface Bounds {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

/** The least bounds that hold these places, each with its radius if it has one. */
export function boundsOf(places: Iterable<Place & { readonly radius?: number }>): Bounds | undefined {
  const bounds = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y, radius = 0 } of places) {
    bounds.left = Math.min(bounds.left, x - radius);
    bounds.right = Math.max(bounds.right, x + radius);
    bounds.bottom = Math.min(bounds.bottom, y - radius);
    bounds.top = Math.max(bounds.top, y + radius);
  }
  return bounds.left <= bounds.right ? bounds : undefined;
}

export function cornersOf({ left, right, bottom, top }: Bounds): Place[] {
  return [
    { x: left, y: bottom },
    { x: right, y: bottom },
    { x: right, y: top },
    { x: left, y: top },
  ];
}
