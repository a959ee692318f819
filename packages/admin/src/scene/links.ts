import type { Environment } from "#agents";
import { toPoint } from "#knowledge";
import type { Dot } from "./mirror.ts";

/** More would only paint the map grey. */
const MOST_LINKS = 100_000;

/**
 * The pairs of dots that reach each other, across runtimes too, or null if there are too many. It asks a reach of its
 * own, so it leaves the runtime's alone. Where everyone reaches everyone, there is nothing to draw.
 */
export function linksOf(dots: readonly Dot[], environment: Environment): number[] | null {
  const wired = environment.layout?.wires !== undefined;
  const residents = dots
    .map(({ number, spot }) => ({
      number,
      id: spot.id,
      position: toPoint(spot.position),
      body: undefined,
      waitsForOthers: false,
    }))
    .filter(({ position }) => wired || position !== undefined);
  const reach = environment.reach<(typeof residents)[number]>(() => {});
  const links: number[] = [];
  for (const resident of residents) {
    // Each meets only those that were added before it, and so each pair comes once.
    for (const other of reach.around(resident)?.members() ?? [])
      if (reach.reaches(resident, other)) links.push(other.number, resident.number);
    if (links.length > 2 * MOST_LINKS) return null;
    reach.add(resident);
  }
  return links;
}
