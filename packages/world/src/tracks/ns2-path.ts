export type Place = readonly [x: number, y: number, z: number];

/** What a node is told at a time in milliseconds: to head for a place at a speed, or to be elsewhere on one axis. */
export type Move =
  | { readonly kind: "go"; readonly time: number; readonly x: number; readonly y: number; readonly speed: number }
  | { readonly kind: "jump"; readonly time: number; readonly axis: number; readonly value: number };

interface Stop {
  readonly time: number;
  readonly place: Place;
}

/** A file states the start of a leg in rounded seconds, so it may miss the end of the one before by this much. */
const SAME_TIME = 1e-3;

function between(from: Stop, to: Stop, time: number): Place {
  const share = (time - from.time) / (to.time - from.time);
  const [[x, y, z], [toX, toY]] = [from.place, to.place];
  return [x + share * (toX - x), y + share * (toY - y), z];
}

/** Ends a path at a time: the leg that is under way is cut short, or else the node has waited. */
function stopAt(path: Stop[], last: Stop, time: number): Place {
  const before = path.at(-2);
  if (last.time > time - SAME_TIME && last.time !== time && before !== undefined && before.time < last.time) {
    path.pop();
    if (before.time === time) return before.place;
    const place = last.time < time + SAME_TIME ? last.place : between(before, last, time);
    path.push({ time, place });
    return place;
  }
  if (last.time < time) path.push({ time, place: last.place });
  return last.place;
}

/** The places between which a node moves evenly. Each move ends the one before, as in ns-3. */
export function pathOf(start: Place, moves: readonly Move[]): Stop[] {
  const first = { time: 0, place: start };
  const path: Stop[] = [first];
  for (const move of [...moves].sort((a, b) => a.time - b.time)) {
    const { time } = move;
    const [x, y, z] = stopAt(path, path.at(-1) ?? first, time);
    if (move.kind === "go") {
      const length = Math.sqrt((move.x - x) * (move.x - x) + (move.y - y) * (move.y - y));
      if (move.speed > 0 && length > 0)
        path.push({ time: time + (1000 * length) / move.speed, place: [move.x, move.y, z] });
      continue;
    }
    const { axis, value } = move;
    if ([x, y, z][axis] === value) continue;
    // Setting X_ and then Y_ is one jump, and at the start it is none.
    if (time === 0 || path.at(-2)?.time === time) path.pop();
    path.push({ time, place: [axis === 0 ? value : x, axis === 1 ? value : y, axis === 2 ? value : z] });
  }
  return path;
}
