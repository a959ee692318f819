import { type Box, overlap, union } from "./box.ts";
import type { Sweep } from "./sweep.ts";

const MOST_IN_A_LEAF = 6;
const NONE: readonly never[] = [];

/** Things that never move, in nested boxes, so that a search costs about what it finds. */
export class BoxTree<T extends Box> implements Box {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
  /** A tree has either branches or items. */
  readonly branches: readonly BoxTree<T>[];
  readonly items: readonly T[];

  private constructor(branches: readonly BoxTree<T>[], items: readonly T[]) {
    const box = union(branches.length > 0 ? branches : items);
    this.left = box.left;
    this.bottom = box.bottom;
    this.right = box.right;
    this.top = box.top;
    this.branches = branches;
    this.items = items;
  }

  static of<T extends Box>(items: readonly T[]): BoxTree<T> {
    if (items.length <= MOST_IN_A_LEAF) return new BoxTree<T>(NONE, items);
    return BoxTree.joining(split(items).map((half) => BoxTree.of(half)));
  }

  static joining<T extends Box>(trees: readonly BoxTree<T>[]): BoxTree<T> {
    return new BoxTree<T>(trees, NONE);
  }

  get empty(): boolean {
    return this.left > this.right;
  }

  /** Whether `test` holds of an item that overlaps the box. It stops at the first. */
  some(box: Box, test: (item: T) => boolean): boolean {
    if (!overlap(this, box)) return false;
    for (const item of this.items) if (overlap(item, box) && test(item)) return true;
    for (const branch of this.branches) if (branch.some(box, test)) return true;
    return false;
  }

  /**
   * The least that `measure` gives for the items near a sweep's way, or `least` if that is less. A measure is a distance
   * along that way, so the items that lie further than the least so far are left out.
   */
  first(sweep: Sweep, measure: (item: T, sweep: Sweep) => number, least = Infinity): number {
    if (!passes(sweep, Math.min(least, sweep.reach), this)) return least;
    let found = least;
    for (const item of this.items) found = Math.min(found, measure(item, sweep));
    const [low, high] = this.branches;
    if (low === undefined || high === undefined) return found;
    const lowFirst = (high.left - low.left) * sweep.dx + (high.bottom - low.bottom) * sweep.dy >= 0;
    return (lowFirst ? high : low).first(sweep, measure, (lowFirst ? low : high).first(sweep, measure, found));
  }
}

/** Two parts, on either side of the middle of the longer side. */
function split<T extends Box>(items: readonly T[]): (readonly T[])[] {
  const { left, bottom, right, top } = union(items);
  const wide = right - left >= top - bottom;
  const [low, high]: [T[], T[]] = [[], []];
  for (const item of items)
    ((wide ? item.left + item.right < left + right : item.bottom + item.top < bottom + top) ? low : high).push(item);
  if (Math.min(low.length, high.length) > items.length / 16) return [low, high];
  const sorted = items.toSorted((a, b) => (wide ? a.left - b.left : a.bottom - b.bottom));
  return [sorted.slice(0, items.length >> 1), sorted.slice(items.length >> 1)];
}

/** Whether a sweep may touch a box within a distance. */
function passes({ x, y, dx, dy, radius, tolerance }: Sweep, distance: number, box: Box): boolean {
  const margin = radius + 2 * tolerance;
  const left = box.left - margin - x;
  const right = box.right + margin - x;
  const bottom = box.bottom - margin - y;
  const top = box.top + margin - y;
  if ((dx === 0 && (left > 0 || right < 0)) || (dy === 0 && (bottom > 0 || top < 0))) return false;
  const enters = Math.max(dx === 0 ? 0 : (dx > 0 ? left : right) / dx, dy === 0 ? 0 : (dy > 0 ? bottom : top) / dy, 0);
  const leavesX = dx === 0 ? Infinity : (dx > 0 ? right : left) / dx;
  const leavesY = dy === 0 ? Infinity : (dy > 0 ? top : bottom) / dy;
  return enters <= Math.min(leavesX, leavesY, distance);
}
