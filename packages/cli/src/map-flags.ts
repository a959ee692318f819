import type { PlainMapSpec } from "#world";
import { UsageError } from "./failure.ts";
import { positiveLength } from "./flags.ts";

export interface MapFlags {
  readonly map?: string;
  readonly scale?: string;
}

/** The map that the flags of `withMap` stand for. */
export function mapFrom({ map, scale }: MapFlags): PlainMapSpec | undefined {
  if (map === "") throw new UsageError("a map needs the path of its file");
  if (scale === undefined) return map;
  if (map === undefined) throw new UsageError("--scale is the side of a pixel of an image, and needs --map");
  return { image: map, scale: positiveLength("--scale", scale) };
}
