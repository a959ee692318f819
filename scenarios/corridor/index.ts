import { distance, type Point } from "scel";
import { bisDistance, broadcast, collectWeighted, now, sense } from "scel/field";
import { scenario } from "scel/sim";
import { atLeast } from "../fieldwork/check.ts";
import { contestant, type Operator, resultOf } from "../fieldwork/contest.ts";
import { greatest, mean, runningRatio } from "../fieldwork/statistics.ts";
import { walk } from "../fieldwork/walk.ts";

const RANGE = 75;
/** BIS must be told how fast news travels: by hops of about half the range, which take this long on average. */
const SECONDS_A_HOP = { share: 0.5, rep: 1.5 };
const SWITCHES = [80_000, 200_000];

interface Estimate {
  readonly distance: number;
  readonly farthest: number;
  /** How long ago the source sent `farthest`, or null if it came from no source. */
  readonly lag: number | null;
}

/** Over links that hardly descend, an outdated maximum would take many minutes to drain from a crowd. */
const overSteepLinks = (most: number, weight: number): number => (weight >= 0.01 ? most : 0);

/** Tells every device how far the farthest one is from the source. */
function survey(operator: Operator): Estimate {
  const source = sense<boolean>("source");
  const distance = bisDistance(source, { speed: RANGE / 2 / SECONDS_A_HOP[operator], range: RANGE });
  const collected = collectWeighted(distance, distance < Infinity ? distance : 0, Math.max, overSteepLinks, RANGE);
  const [farthest, sent] = broadcast(distance, [collected, source ? now() : null] as const);
  return { distance, farthest, lag: sent === null ? null : now() - sent };
}

export default scenario({
  description:
    "A crowd in a corridor measures its own length while the source changes ends, with share and with rep + nbr.",
  params: { devices: 2000, length: 2000, width: 200, speed: 1.4 },
  until: 300_000,
  world: ({ length, width }) => ({ range: RANGE, arena: [length, width] }),
  setup(sim, { devices: count, length, width, speed }) {
    atLeast(2, { devices: count });
    atLeast(RANGE, { length });
    atLeast(0, { speed });
    const anywhere = (): Point => [length * sim.random(), width * sim.random()];
    // Waypoints from all over the corridor would draw the crowd to its middle, and leave the sources alone at the ends.
    const near = ([x]: Point): Point => [
      length - Math.abs(length - Math.abs(x + RANGE * (2 * sim.random() - 1))),
      width * sim.random(),
    ];
    const devices = Array.from({ length: count }, (_, i) => {
      const body = sim.body({ position: i < 2 ? [i * length, width / 2] : anywhere() });
      if (i >= 2) walk(sim, body, speed, () => near(body.position));
      const agents = [contestant(sim, survey, "distance")];
      return { body, handle: sim.component({ id: `d${i}`, body, attributes: { source: i === 0 }, agents }) };
    });
    let active = 0;
    for (const time of SWITCHES) {
      sim.at(time, () => {
        active = 1 - active;
        for (const i of [0, 1]) devices[i]?.handle.setAttribute("source", i === active);
      });
    }

    const truth = (): number[] => devices.map(({ body }) => distance(body.position, [active * length, width / 2]));
    /** A device that has no estimate yet counts as wrong by the whole corridor. */
    const error = (operator: Operator, part: "distance" | "farthest", rightFor: (i: number) => number): number =>
      mean(
        devices.map(({ handle }, i) =>
          Math.min(length, Math.abs((resultOf<Estimate>(handle, operator)?.[part] ?? Infinity) - rightFor(i))),
        ),
      );
    const distanceError = (operator: Operator) => (): number => {
      const distances = truth();
      return error(operator, "distance", (i) => distances[i] ?? 0);
    };
    const farthestError = (operator: Operator) => (): number => {
      const farthest = greatest(truth());
      return error(operator, "farthest", () => farthest);
    };
    /** In seconds, at the idle source, once what it hears comes from the active one. Until then it is 0. */
    const lag = (operator: Operator) => (): number => {
      const idle = devices[1 - active]?.handle;
      const age = (idle && resultOf<Estimate>(idle, operator)?.lag) ?? Infinity;
      // A round may be over a second old, so what was sent just before the switch can seem to be from after it.
      return sim.now - age > greatest(SWITCHES.filter((time) => time <= sim.now)) + 2000 ? age / 1000 : 0;
    };
    return {
      shareDistanceError: distanceError("share"),
      repDistanceError: distanceError("rep"),
      shareFarthestError: farthestError("share"),
      repFarthestError: farthestError("rep"),
      shareLag: lag("share"),
      repLag: lag("rep"),
      speedUp: runningRatio(lag("rep"), lag("share")),
    };
  },
  view: () => ({ colorBy: "distance" }),
});
