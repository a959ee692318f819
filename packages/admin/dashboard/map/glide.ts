import type { Form, Place } from "#drawing";

const TURN = 2 * Math.PI;

/** A figure on the map. Its own place and heading are those that are drawn, on their way to the latest frame's. */
export interface Mover {
  x: number;
  y: number;
  heading: number;
  goal: Place | undefined;
  goalHeading: number;
  radius: number;
  form: Form;
  readonly kind?: number;
}

/** Takes each a share of its remaining way, turning the shorter way round. Returns whether any has moved. */
export function glide(movers: Iterable<Mover>, share: number): boolean {
  let moved = false;
  for (const mover of movers) {
    const { goal = mover, goalHeading } = mover;
    if (goal.x === mover.x && goal.y === mover.y && goalHeading === mover.heading) continue;
    const turn = goalHeading - mover.heading;
    mover.x = goal.x - (goal.x - mover.x) * (1 - share);
    mover.y = goal.y - (goal.y - mover.y) * (1 - share);
    mover.heading = goalHeading - (turn - TURN * Math.round(turn / TURN)) * (1 - share);
    moved = true;
  }
  return moved;
}
