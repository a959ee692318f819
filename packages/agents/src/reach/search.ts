// Meetings that have no closed form: on arcs, and round corners.
import { distance, type Point } from "#knowledge";
import { STILL } from "./meeting.ts";
import type { Resident, Sight } from "./reach.ts";

/** A plan looks only so many steps ahead, since a body is mostly steered anew before then. */
const MOST_STEPS = 12;
/** Even where reach is about to change, a step moves the two by this share of their distance, and lasts this long. */
const LEAST_SHARE = 1e-4;
const LEAST_MILLISECONDS = 1e-3;
const BISECTIONS = 40;

interface Look {
  readonly reached: boolean;
  /** For how long that is sure to hold, in milliseconds. */
  readonly holds: number;
}

export const speedOf = ({ body }: Resident): number => distance(body?.velocity ?? STILL, STILL);

/**
 * When two members next come into reach if both hold their course, or an earlier time at which to ask again. Infinity
 * if that is not before `horizon`. Two that are in reach now may part and meet again, so they are followed too.
 */
export function searchMeeting(
  a: Resident,
  b: Resident,
  { range, sight }: { readonly range: number; readonly sight: Sight | undefined },
  now: number,
  horizon: number,
): number {
  const [here, there] = [a.position, b.position];
  const [ours, theirs] = [speedOf(a), speedOf(b)];
  const fastest = Math.max(ours, theirs);
  if (a === b || here === undefined || there === undefined || fastest === 0) return Infinity;
  const placesAt = (time: number): [Point, Point] => [
    a.body?.positionAt(time) ?? here,
    b.body?.positionAt(time) ?? there,
  ];
  const reachedAt = (time: number): boolean => {
    const [from, to] = placesAt(time);
    return distance(from, to) <= range && sight?.sees(from, to) !== false;
  };
  const lookAt = (time: number): Look => {
    const [from, to] = placesAt(time);
    const apart = distance(from, to);
    const reached = reachedAt(time);
    let seconds = Math.abs(apart - range) / (ours + theirs);
    if (sight !== undefined && apart <= range) {
      const leeway = sight.leeway(from, to, reached, reached ? Math.max(apart, fastest) : Infinity) / fastest;
      seconds = reached ? Math.min(seconds, leeway) : leeway;
    }
    return { reached, holds: Math.max(1000 * seconds, (1000 * LEAST_SHARE * apart) / fastest, LEAST_MILLISECONDS) };
  };

  let [time, look] = [now, lookAt(now)];
  for (let steps = 0; steps < MOST_STEPS && time < horizon; steps++) {
    const later = Math.min(time + look.holds, horizon);
    if (!(later < Infinity)) return Infinity;
    const next = lookAt(later);
    if (next.reached && !look.reached) return firstTime(reachedAt, time, later);
    [time, look] = [later, next];
  }
  return time < horizon && time > now ? time : Infinity;
}

/** When a condition begins to hold, between a time at which it does not and one at which it does. */
function firstTime(holdsAt: (time: number) => boolean, from: number, to: number): number {
  let [before, after] = [from, to];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (before + after) / 2;
    if (holdsAt(middle)) after = middle;
    else before = middle;
  }
  return after;
}
