/**
 * The path or file URL of a ROS map's YAML file or of a MovingAI map; or a floor plan, in which dark is a wall, with
 * the side of a pixel as its `scale`.
 */
export type MapSpec = string | URL | { readonly image: string | URL; readonly scale: number };

/** A map cannot be read. A fault at a place in a text is a `ParseError` instead, and too large a map a `LimitError`. */
export class MapError extends Error {
  override readonly name = "MapError";
}
