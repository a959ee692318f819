/** A rectangle whose sides run along the axes. */
export interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
}

export function boxAround(x: number, y: number, radius: number): Box {
  return { left: x - radius, bottom: y - radius, right: x + radius, top: y + radius };
}

export function overlap(a: Box, b: Box): boolean {
  return a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;
}

/** The smallest box that holds them all. With none, it overlaps nothing. */
export function union(boxes: Iterable<Box>): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const box of boxes) {
    left = Math.min(left, box.left);
    bottom = Math.min(bottom, box.bottom);
    right = Math.max(right, box.right);
    top = Math.max(top, box.top);
  }
  return { left, bottom, right, top };
}

/** How far a point is inside a box's nearest side. It is negative outside. */
export function depthIn(box: Box, x: number, y: number): number {
  return Math.min(x - box.left, box.right - x, y - box.bottom, box.top - y);
}

export function distanceToBox(box: Box, x: number, y: number): number {
  const dx = Math.max(box.left - x, 0, x - box.right);
  const dy = Math.max(box.bottom - y, 0, y - box.top);
  return Math.sqrt(dx * dx + dy * dy);
}
