import { quote } from "#base";
import { flatMapAround, isOnEarth } from "#formats";
import { type Draft, positionOf } from "../draft.ts";
import { TopologyError } from "../topology.ts";
import type { Reading } from "./options.ts";

/** Turns longitudes and latitudes into a flat map, if the user asks for one, and makes sure that a range has a unit. */
export function project(draft: Draft, { geo, hasRange, canBeWireless }: Reading): void {
  const { name, nodes, notes } = draft;
  if (geo === undefined && draft.geographic && (draft.wireless ? canBeWireless : hasRange))
    throw new TopologyError(
      `${name} has longitudes and latitudes, so a range needs a unit; pass --geo m, --geo km or --geo degrees`,
    );
  if (geo === undefined || geo === "degrees") {
    if (draft.geographic) notes.push("positions are degrees of longitude and latitude; --geo km makes them a map");
    return;
  }
  const points = nodes.map(positionOf);
  const stray = nodes[points.findIndex((point) => point && !isOnEarth(point))];
  if (stray !== undefined)
    throw new TopologyError(
      `${name}: the position of ${quote(stray.id)} is no longitude and latitude; leave out --geo`,
    );
  const flatten = flatMapAround(
    points.filter((point) => point !== undefined),
    geo,
  );
  for (const [i, { id, attributes }] of nodes.entries()) {
    const point = points[i];
    if (point === undefined) continue;
    const position = Object.freeze(flatten(point));
    nodes[i] = Object.freeze({ id, attributes: Object.freeze({ ...attributes, position }) });
  }
  notes.push(`positions are ${geo} east and north of the nodes' centre`);
}
