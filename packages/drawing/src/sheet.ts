import type { Place } from "./bounds.ts";
import type { Pen, Shape, Style } from "./pen.ts";
import type { Theme } from "./theme.ts";

/** The way from the world to a picture's pixels. */
export class Projection {
  width = 1;
  height = 1;
  /** The place in the middle of the picture. */
  x = 0;
  y = 0;
  /** Pixels to a unit of distance. */
  scale = 1;

  screenX(x: number): number {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y: number): number {
    return (this.y - y) * this.scale + this.height / 2;
  }

  /** The pixels of these places, as the flat list that a pen takes. */
  flatten(places: readonly Place[]): number[] {
    const pixels: number[] = [];
    for (const { x, y } of places) pixels.push(this.screenX(x), this.screenY(y));
    return pixels;
  }
}

/** What every part of a picture is drawn with. */
export interface Sheet {
  readonly pen: Pen;
  readonly projection: Projection;
  readonly theme: Theme;
}

export function drawShape({ pen, projection }: Sheet, shape: Shape, style: Style): void {
  const [x, y] = shape.origin;
  pen.shape(shape, projection.screenX(x), projection.screenY(y), shape.step * projection.scale, style);
}
