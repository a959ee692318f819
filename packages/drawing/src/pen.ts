/** How something is painted. Widths are in pixels. */
export interface Style {
  /** What it is, as the class of its elements in SVG. */
  readonly role?: string;
  readonly fill?: string;
  readonly fillOpacity?: number;
  readonly stroke?: string | undefined;
  readonly strokeOpacity?: number;
  readonly width?: number;
  readonly dashed?: boolean;
}

export interface TextStyle {
  readonly color: string;
  /** The colour of an outline that keeps the text legible over whatever lies below. */
  readonly halo: string;
  readonly size: number;
  readonly bold?: boolean;
  readonly align?: "start" | "center";
}

/** An area with many corners, which is worked out once and drawn at any scale. */
export interface Shape {
  /** The data of an SVG path, in steps of `step` from `origin`, with y pointing up. */
  readonly path: string;
  readonly origin: readonly [x: number, y: number];
  readonly step: number;
}

/**
 * What the drawing code needs of SVG or of a canvas. Coordinates are pixels, with y pointing down. They come in flat
 * lists, many things of one style at once, because a picture may have a hundred thousand.
 */
export interface Pen {
  /** Each is x, y and radius. A title names a circle for whoever points at it. */
  circles(circles: readonly number[], style: Style, titles?: readonly (string | undefined)[]): void;
  /** Each is the x and y of one end, and then of the other. */
  segments(ends: readonly number[], style: Style): void;
  polyline(points: readonly number[], style: Style): void;
  polygons(polygons: readonly (readonly number[])[], style: Style): void;
  /** Its origin falls on x and y, and each of its steps takes `pixels`. */
  shape(shape: Shape, x: number, y: number, pixels: number, style: Style): void;
  text(text: string, x: number, y: number, style: TextStyle): void;
}
