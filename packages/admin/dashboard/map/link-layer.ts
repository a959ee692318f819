import type { Camera } from "./camera.ts";
import type { Link } from "./dots.ts";

/** This many can be drawn anew for every picture. */
const FEW = 3000;
/** One long path is much slower to stroke than many short ones. */
const IN_A_PATH = 200;

/** The links, on a canvas of their own. Many are drawn only now and then, and in between the old drawing is moved. */
export class LinkLayer {
  #stale = true;
  readonly #canvas = document.createElement("canvas");
  #drawn = { x: 0, y: 0, scale: 0, width: 0, height: 0, at: -Infinity };

  /** The links, or the places of their ends, have changed. */
  invalidate(): void {
    this.#stale = true;
  }

  /** Returns whether it has shown an old drawing, and so wants another picture. */
  paint(context: CanvasRenderingContext2D, camera: Camera, links: readonly Link[]): boolean {
    this.#stale ||= (["x", "y", "scale", "width", "height"] as const).some((key) => this.#drawn[key] !== camera[key]);
    const rest = links.length <= FEW ? 0 : links.length / 50;
    if (this.#stale && performance.now() >= this.#drawn.at + rest) this.#draw(camera, links);
    const { x, y, scale, width, height } = this.#drawn;
    const [wide, high] = [(width * camera.scale) / scale, (height * camera.scale) / scale];
    context.drawImage(this.#canvas, camera.screenX(x) - wide / 2, camera.screenY(y) - high / 2, wide, high);
    return this.#stale;
  }

  #draw(camera: Camera, links: readonly Link[]): void {
    const { x, y, scale, width, height } = camera;
    this.#stale = false;
    this.#drawn = { x, y, scale, width, height, at: performance.now() };
    this.#canvas.width = Math.ceil(width * devicePixelRatio);
    this.#canvas.height = Math.ceil(height * devicePixelRatio);
    const context = this.#canvas.getContext("2d");
    if (context === null) return;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.strokeStyle = "#7f9bd0";
    context.globalAlpha = links.length <= 100 ? 0.4 : links.length <= 10_000 ? 0.24 : 0.12;
    context.lineWidth = 1 / devicePixelRatio;
    for (let start = 0; start < links.length; start += IN_A_PATH) {
      context.beginPath();
      for (const [a, b] of links.slice(start, start + IN_A_PATH)) {
        context.moveTo(camera.screenX(a.x), camera.screenY(a.y));
        context.lineTo(camera.screenX(b.x), camera.screenY(b.y));
      }
      context.stroke();
    }
  }
}
