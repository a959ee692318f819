import type { Cancel, Clock } from "#base";
import { type Candidates, distance, Grid, isWithin, type Point } from "#knowledge";
import { coarsening } from "./coarsening.ts";
import { meetingTime, STILL } from "./meeting.ts";
import type { Located, Reach, ReachFactory, Resident, Sight } from "./reach.ts";
import { searchMeeting, speedOf } from "./search.ts";

/**
 * A moving body is filed again once it is this share of a cell outside its own. Cells are wider than the range by
 * more than twice that, so two members in range are always filed in cells that touch.
 */
const SLACK = 0.08;
const CELL_IN_RANGES = 1.25;
/** The size of the cells is reviewed after this much work that a better size could save, and so much for each member. */
const WORK_A_REVIEW = 512;
const WORK_A_MEMBER = 8;

interface Entry<M> {
  readonly member: M;
  readonly stopListening: Cancel | undefined;
  cell: number | undefined;
  /** Lags behind the member's own flag, so that waiting again and again costs no new plan each time. */
  waitsForOthers: boolean;
  cancelPlan: Cancel | undefined;
}

function distanceBetween(a: Located, b: Located): number | undefined {
  const here = a.position;
  const there = b.position;
  return here && there && distance(here, there);
}

const isAtRest = ({ body }: Located): boolean => body === undefined || body.velocity.every((speed) => speed === 0);

/** When a body will have strayed too far from the cell that it is in now. */
function leavingTime(member: Resident, position: Point, side: number, now: number): number {
  const velocity = member.body?.velocity ?? STILL;
  const along = (at: number, speed: number): number => {
    const edge = (Math.floor(at / side) + (speed > 0 ? 1 + SLACK : -SLACK)) * side;
    return speed === 0 ? Infinity : now + (1000 * (edge - at)) / speed;
  };
  // On an arc it may head for any side.
  const eitherWay = (at: number): number => Math.min(along(at, speedOf(member)), along(at, -speedOf(member)));
  const time = member.body?.turn
    ? Math.min(eitherWay(position[0]), eitherWay(position[1]))
    : Math.min(along(position[0], velocity[0]), along(position[1], velocity[1]));
  return time > now ? time : Infinity;
}

/**
 * Members with a position reach each other within a range, and with a `sight` only where they see each other. Those
 * without a position reach everyone. Nothing polls: each member has one timer, for its next change of cell or its next
 * meeting, whichever comes first. Of any pair, the one that planned last has their meeting in its plan. Where bodies
 * are far apart for their range, the cells are made larger, so that a short range does not cost more changes of cell.
 */
class RangeReach<M extends Resident> implements Reach<M> {
  readonly #range: number;
  readonly #sight: Sight | undefined;
  readonly #clock: Clock;
  readonly #met: (member: M) => void;
  readonly #leastSide: number;
  #grid: Grid<Entry<M>>;
  /** Changes of cell since the last review, and in enlarged cells also the members that were looked at. */
  #work = 0;
  #crossings = 0;
  readonly #entries = new Map<M, Entry<M>>();
  readonly #unplaced = new Set<Entry<M>>();
  #bodies = 0;

  constructor(range: number, sight: Sight | undefined, clock: Clock, met: (member: M) => void) {
    this.#range = range;
    this.#sight = sight;
    this.#clock = clock;
    this.#met = met;
    this.#leastSide = range > 0 ? range * CELL_IN_RANGES : 1;
    this.#grid = new Grid(this.#leastSide);
  }

  readonly distance = distanceBetween;

  reaches(a: Located, b: Located): boolean {
    const here = a.position;
    const there = b.position;
    if (here === undefined || there === undefined) return true;
    const apart = distance(here, there);
    // Rounding is forgiven only at rest. Those who move meet at the time that was planned for them.
    const inRange =
      apart <= this.#range ||
      (apart < 1.001 * this.#range && isWithin(here, there, this.#range) && isAtRest(a) && isAtRest(b));
    return inRange && (this.#sight === undefined || this.#sight.sees(here, there));
  }

  around({ position }: Located): Candidates<M> | undefined {
    if (position === undefined) return undefined;
    const cells = this.#cellsAround(position);
    cells.push(this.#unplaced);
    return {
      count: () => cells.reduce((total, cell) => total + cell.size, 0),
      members() {
        const members: M[] = [];
        for (const cell of cells) for (const entry of cell) members.push(entry.member);
        return members;
      },
    };
  }

  add(member: M): void {
    const stopListening = member.body?.onTurn(() => this.moved(member));
    const entry: Entry<M> = { member, stopListening, cell: undefined, waitsForOthers: false, cancelPlan: undefined };
    this.#entries.set(member, entry);
    if (member.body !== undefined) this.#bodies++;
    this.#plan(entry);
  }

  remove(member: M): void {
    const entry = this.#entries.get(member);
    if (entry === undefined) return;
    this.#unfile(entry);
    entry.stopListening?.();
    this.#entries.delete(member);
    if (member.body !== undefined) this.#bodies--;
  }

  moved(member: M): void {
    const entry = this.#entries.get(member);
    if (entry === undefined) return;
    this.#plan(entry);
    this.#met(member);
  }

  beganWaiting(member: M): void {
    const entry = this.#entries.get(member);
    if (entry?.waitsForOthers === false) this.#plan(entry);
  }

  #unfile(entry: Entry<M>): void {
    entry.cancelPlan?.();
    entry.cancelPlan = undefined;
    if (entry.cell === undefined) this.#unplaced.delete(entry);
    else this.#grid.remove(entry, entry.cell);
  }

  #plan(entry: Entry<M>): void {
    const { member } = entry;
    const { position } = member;
    this.#unfile(entry);
    entry.waitsForOthers = member.waitsForOthers;
    entry.cell = position && this.#grid.add(entry, position);
    if (position === undefined) this.#unplaced.add(entry);
    if (position === undefined || this.#bodies === 0) return;
    const now = this.#clock.now();
    const leaving = leavingTime(member, position, this.#grid.side, now);
    let next = leaving;
    for (const cell of this.#cellsAround(position)) {
      for (const other of cell) {
        if (entry.waitsForOthers || other.waitsForOthers)
          next = Math.min(next, this.#meeting(member, other.member, now, next));
      }
    }
    if (next === Infinity) return;
    const arrive = (): void => {
      if (next === leaving) {
        this.#crossings++;
        this.#count(1);
      }
      this.moved(member);
    };
    entry.cancelPlan = this.#clock.at(next, arrive, true);
  }

  #meeting(a: M, b: M, now: number, horizon: number): number {
    const [range, sight] = [this.#range, this.#sight];
    if (sight === undefined && !a.body?.turn && !b.body?.turn) return meetingTime(a, b, range, now);
    return searchMeeting(a, b, { range, sight }, now, horizon);
  }

  #cellsAround(position: Point): ReadonlySet<Entry<M>>[] {
    const cells = this.#grid.cellsAround(position);
    if (this.#grid.side > this.#leastSide) for (const { size } of cells) this.#count(size);
    return cells;
  }

  #count(work: number): void {
    this.#work += work;
    if (this.#work < WORK_A_REVIEW + WORK_A_MEMBER * this.#entries.size) return;
    this.#work = -Infinity;
    // The meetings of this instant come first. A new plan would miss them, since the two are in range by now.
    this.#clock.at(this.#clock.now(), () => this.#review());
  }

  #review(): void {
    const entries = [...this.#entries.values()];
    const positions = entries.map(({ member }) => member.position).filter((position) => position !== undefined);
    const side = this.#leastSide * coarsening(positions, this.#leastSide, this.#crossings);
    if (side !== this.#grid.side) {
      this.#grid = new Grid(side);
      for (const entry of entries) this.#plan(entry);
    }
    this.#work = 0;
  }
}

const ignore = (): void => {};

/** The reach for a radio range and a line of sight. Without either, everyone reaches everyone. */
export function withinRange(range: number, clock: Clock, sight?: Sight): ReachFactory {
  if (range < Infinity || sight !== undefined) return (met) => new RangeReach(range, sight, clock, met);
  return () => ({
    reaches: () => true,
    distance: distanceBetween,
    around: () => undefined,
    add: ignore,
    remove: ignore,
    moved: ignore,
    beganWaiting: ignore,
  });
}
