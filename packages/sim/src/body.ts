import type { Motion } from "#agents";
import type { Cancel, Clock } from "#base";
import { type Point, toPoint, unboxed } from "#knowledge";
import { frozen, show } from "./arena.ts";

/** Something that moves through a simulation in straight lines, and stops at the arena's walls. */
export interface Body {
  readonly position: Point;
  /** In units of distance a second. It is zero once a wall has stopped the body. */
  readonly velocity: Point;
  /** Whether a wall has stopped it since it was last steered. */
  readonly blocked: boolean;
  /** Steers it, in units of distance a second. */
  setVelocity(velocity: Point): void;
  /** Puts it somewhere else at once. It keeps its velocity. */
  setPosition(position: Point): void;
}

function checked(input: Point, name: string): Point {
  const point = toPoint(input);
  if (point === undefined)
    throw new TypeError(`${name} must be [x, y] or [x, y, z] of finite numbers, not ${show(input)}`);
  return frozen(point);
}

/** Its position is worked out from the clock when asked for, so motion costs no events but the one at a wall. */
export class MovingBody implements Body, Motion {
  readonly #clock: Clock;
  readonly #arena: Point | undefined;
  readonly #listeners = new Set<() => void>();
  #origin: Point;
  #since: number;
  #velocity: Point;
  /** The velocity again, in the form that is quick to read. */
  #speeds: Point;
  #blocked = false;
  /** When it meets a wall, and along which axis. */
  #wall = { time: Infinity, axis: -1 };
  #cancelWall: Cancel | undefined;
  #still = true;
  /** The position that was last asked for, and its frozen copy for users. */
  #known: Point;
  #knownAt: number;
  #shown: Point | undefined;

  constructor(clock: Clock, arena: Point | undefined, position: Point) {
    this.#clock = clock;
    this.#arena = arena;
    this.#origin = this.#known = unboxed(this.#inside(position));
    this.#since = this.#knownAt = clock.now();
    this.#velocity = frozen(this.#origin.map(() => 0));
    this.#speeds = unboxed(this.#velocity);
  }

  get position(): Point {
    const known = this.positionAt(this.#clock.now());
    this.#shown ??= Object.freeze(known.slice()) as Point;
    return this.#shown;
  }

  get velocity(): Point {
    return this.#velocity;
  }

  get blocked(): boolean {
    return this.#blocked;
  }

  positionAt(time: number): Point {
    if (time === this.#knownAt || this.#still) return this.#known;
    const origin = this.#origin;
    const x = this.#along(0, origin[0], time);
    const y = this.#along(1, origin[1], time);
    this.#known = origin.length === 2 ? [x, y] : [x, y, this.#along(2, origin[2], time)];
    this.#knownAt = time;
    this.#shown = undefined;
    return this.#known;
  }

  setVelocity(velocity: Point): void {
    const next = checked(velocity, "a velocity");
    if (next[2] && this.#origin.length === 2)
      throw new TypeError("a body at [x, y] cannot move along z; give it [x, y, z]");
    if (!this.#blocked && this.#origin.every((_, axis) => (next[axis] ?? 0) === (this.#velocity[axis] ?? 0))) return;
    this.#turn(this.position, next, false);
  }

  setPosition(position: Point): void {
    this.#turn(this.#inside(position), this.#velocity, false);
  }

  onTurn(listener: () => void): Cancel {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  #along(axis: number, start: number, time: number): number {
    const speed = this.#speeds[axis] ?? 0;
    const side = this.#arena?.[axis];
    const wall = this.#wall;
    const free = start + (speed * (Math.min(time, wall.time) - this.#since)) / 1000;
    if (side === undefined) return free;
    if (time >= wall.time && axis === wall.axis) return speed > 0 ? side : 0;
    return Math.min(Math.max(free, 0), side);
  }

  #inside(input: Point): Point {
    const position = checked(input, "a position");
    const outside = this.#arena?.some((side, axis) => (position[axis] ?? 0) < 0 || (position[axis] ?? 0) > side);
    if (outside) throw new RangeError(`the position ${show(position)} lies outside the arena ${show(this.#arena)}`);
    return position;
  }

  #turn(position: Point, velocity: Point, blocked: boolean): void {
    const now = this.#clock.now();
    this.#origin = this.#known = unboxed(position);
    this.#since = this.#knownAt = now;
    this.#shown = undefined;
    this.#velocity = velocity;
    this.#speeds = unboxed(velocity);
    this.#still = velocity.every((speed) => speed === 0);
    this.#blocked = blocked;
    this.#wall = { time: Infinity, axis: -1 };
    this.#arena?.forEach((side, axis) => {
      const speed = velocity[axis] ?? 0;
      const time = speed === 0 ? Infinity : now + (1000 * ((speed > 0 ? side : 0) - (position[axis] ?? 0))) / speed;
      if (time < this.#wall.time) this.#wall = { time, axis };
    });
    const halt = (): void => this.#turn(this.position, frozen(position.map(() => 0)), true);
    this.#cancelWall?.();
    this.#cancelWall = this.#wall.time < Infinity ? this.#clock.at(this.#wall.time, halt, true) : undefined;
    for (const listener of this.#listeners) listener();
  }
}
