import type { TopologySpec } from "#topology";
import { type MapSpec, type PlainMapSpec, toPlainMapSpec } from "#world";

/** What replaces parts of a scenario's world in every run. It is plain data, since threads get a copy. */
export interface Overrides {
  readonly topology?: TopologySpec | undefined;
  readonly map?: PlainMapSpec | undefined;
}

export function overridesOf({
  topology,
  map,
}: Pick<Overrides, "topology"> & { readonly map?: MapSpec | undefined }): Overrides {
  return { topology, map: map === undefined ? undefined : toPlainMapSpec(map) };
}
