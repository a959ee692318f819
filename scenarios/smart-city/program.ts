import {
  branch,
  broadcast,
  broadcastToChildren,
  channel,
  collect,
  collectWeighted,
  distanceTo,
  now,
  sense,
  uid,
} from "scel/field";

export interface City {
  readonly range: number;
  /** The detector inspects the devices to which it has a path shorter than this. */
  readonly radius: number;
  readonly width: number;
  readonly threshold: number;
}

export interface Report {
  readonly time: number;
  readonly warning: number;
  /** The devices that are themselves alarmed, gathered only while the mean warning is high. */
  readonly logs: readonly string[];
}

export interface Status {
  readonly inspected: boolean;
  readonly relaying: boolean;
  readonly report: Report | null;
}

type Tally = readonly [sum: number, count: number];

/** What the devices of the inspected area do. Its result is right at the detector. */
function inspect(distance: number, { range, threshold }: City): Report {
  const own = sense("warning", 0);
  const [sum, count] = collectWeighted<Tally>(
    distance,
    [own, 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
    (tally, fraction) => [tally[0] * fraction, tally[1] * fraction],
    range,
  );
  const logs = branch(
    broadcast(distance, sum / count > threshold),
    () => collect(distance, own > threshold ? [uid()] : [], (a, b) => [...new Set([...a, ...b])].sort()),
    () => [],
  );
  return { time: now(), warning: sum / count, logs };
}

/** A detector watches its surroundings, and reports to the operations centre along a channel that mends itself. */
export function monitor(city: City): Status {
  const [detector, centre] = [sense("kind") === "detector", sense("kind") === "centre"];
  const distance = distanceTo(detector);
  const inspected = distance < city.radius;
  const finding = branch(
    inspected,
    () => inspect(distance, city),
    () => null,
  );
  const relaying = channel(detector, centre, city.width);
  const report = branch(
    relaying,
    () => broadcastToChildren(distanceTo(detector), detector ? finding : null),
    () => null,
  );
  return { inspected, relaying, report };
}
