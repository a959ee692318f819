import { distance, type Point } from "#knowledge";
import type { Resident } from "./reach.ts";

export const STILL: Point = [0, 0];
const MOST_NUDGES = 12;

const axis = (point: Point, i: number): number => (i < point.length ? (point[i] as number) : 0);

/** When two members, now out of range, will first be within it if both hold their course. Infinity if never. */
export function meetingTime(a: Resident, b: Resident, range: number, now: number): number {
  const here = a.position;
  const there = b.position;
  if (here === undefined || there === undefined || distance(here, there) <= range) return Infinity;
  const ours = a.body?.velocity ?? STILL;
  const theirs = b.body?.velocity ?? STILL;
  let speed2 = 0;
  let closing = 0;
  let gap2 = 0;
  for (let i = 0; i < 3; i++) {
    const gap = axis(there, i) - axis(here, i);
    const speed = axis(theirs, i) - axis(ours, i);
    speed2 += speed * speed;
    closing -= gap * speed;
    gap2 += gap * gap;
  }
  const discriminant = closing * closing - speed2 * (gap2 - range * range);
  if (closing <= 0 || discriminant < 0) return Infinity;
  let time = Math.max(now, now + (1000 * (closing - Math.sqrt(discriminant))) / speed2);
  // Rounding can leave the two a hair apart at the computed time, so step on until the real check agrees.
  for (let nudge = Math.max(1e-9, time * Number.EPSILON), tries = 0; tries < MOST_NUDGES; tries++, nudge *= 4) {
    if (distance(a.body?.positionAt(time) ?? here, b.body?.positionAt(time) ?? there) <= range) return time;
    time += nudge;
  }
  return Infinity;
}
