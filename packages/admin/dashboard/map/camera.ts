import { type Bounds, type Place, Projection } from "#drawing";

const MARGIN = 28;
const MOST_ZOOM = 2000;
const LEAST_ZOOM = 0.2;

/** A projection onto the canvas's CSS pixels that the user can steer. */
export class Camera extends Projection {
  /** The scale over that at which everything fits. */
  zoom = 1;
  /** Whether it keeps everything in view, as it does until the user steers it. */
  following = true;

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
