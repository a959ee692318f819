import type { Place } from "./dots.ts";

export interface Bounds {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

const MARGIN = 24;
const MOST_ZOOM = 2000;
const LEAST_ZOOM = 0.2;

export function boundsOf(places: Iterable<Place>): Bounds | undefined {
  const bounds = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of places) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
  }
  return bounds.left <= bounds.right ? bounds : undefined;
}

/** Maps the world, in which y grows upwards, to the canvas's CSS pixels. */
export class Camera {
  width = 1;
  height = 1;
  /** The place in the middle of the canvas. */
  x = 0;
  y = 0;
  /** Pixels to a unit of distance. */
  scale = 1;
  /** The scale over that at which everything fits. */
  zoom = 1;
  /** Whether it keeps everything in view, as it does until the user steers it. */
  following = true;

  screenX(x: number): number {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y: number): number {
    return (this.y - y) * this.scale + this.height / 2;
  }

  fit({ left, right, bottom, top }: Bounds, mostScale: number): void {
    const room = (pixels: number): number => Math.max(pixels - 2 * MARGIN, 1);
    const scale = Math.min(room(this.width) / (right - left), room(this.height) / (top - bottom), mostScale);
    this.scale = Number.isFinite(scale) ? scale : 1;
    [this.x, this.y, this.zoom] = [(left + right) / 2, (bottom + top) / 2, 1];
  }

  pan(right: number, down: number): void {
    this.following = false;
    this.x -= right / this.scale;
    this.y += down / this.scale;
  }

  /** Keeps what is under a point of the canvas where it is. */
  zoomAt({ x, y }: Place, factor: number): void {
    const [right, down] = [x - this.width / 2, y - this.height / 2];
    const zoom = Math.min(Math.max(this.zoom * factor, LEAST_ZOOM), MOST_ZOOM);
    this.pan(-right, -down);
    this.scale *= zoom / this.zoom;
    this.zoom = zoom;
    this.pan(right, down);
  }
}
