import type { Frame, Stage } from "../../src/scene/messages.ts";
import { part } from "../dom.ts";
import { boundsOf, Camera } from "./camera.ts";
import { type Dot, Dots, type Link, type Place } from "./dots.ts";
import { listenForGestures } from "./gestures.ts";
import { showLegend } from "./legend.ts";
import { LinkLayer } from "./link-layer.ts";
import { Painter } from "./painter.ts";
import { Palette } from "./palette.ts";
import { Placer } from "./placer.ts";
import { showTooltip } from "./tooltip.ts";

const SPARK_LASTS = 500;
const MOST_SPARKS = 150;
const LONGEST_GLIDE = 600;
/** How many pixels from a dot still count as on it. */
const NEAR = 12;
/** A graph of a few nodes is not blown up to fill the canvas. */
const GRAPH_SCALE = 4;

/** The map. Frames come a few times a second, and dots glide between them. It paints only while something changes. */
export class MapView {
  readonly dots = new Dots();
  readonly #canvas = part("map", HTMLCanvasElement);
  readonly #linksShown = part("links", HTMLInputElement);
  readonly #camera = new Camera();
  readonly #linkLayer = new LinkLayer();
  readonly #placer = new Placer(() => this.#setOff(100));
  #palette = new Palette(undefined);
  #stage: Stage | undefined;
  #edges: readonly Link[] = [];
  #geographic = false;
  #sparks: { readonly link: Link; readonly since: number }[] = [];
  #inspected: string | undefined;
  #hovered: Dot | undefined;
  #lastFrame = 0;
  /** The dots are where they were at `from`, and reach their goals at `until`. */
  #glide = { from: 0, until: 0 };
  #requested = false;

  constructor(onPick: (dot: Dot | undefined) => void) {
    const camera = this.#camera;
    const steer = (change: () => void): void => {
      change();
      this.#repaint();
    };
    listenForGestures(this.#canvas, {
      pan: (right, down) => steer(() => camera.pan(right, down)),
      zoom: (at, factor) => steer(() => camera.zoomAt(at, factor)),
      hover: (at) => this.#hover(at),
      click: (at) => onPick(this.#dotAt(at)),
    });
    part("fit", HTMLButtonElement).addEventListener("click", () =>
      steer(() => Object.assign(camera, { following: true })),
    );
    this.#linksShown.addEventListener("change", () => this.#repaint());
    new ResizeObserver(() => this.#paint()).observe(this.#canvas);
  }

  apply(frame: Frame): void {
    const [{ dots }, now] = [this, performance.now()];
    const { shape } = dots;
    const sparks = dots.apply(frame).map((link) => ({ link, since: now }));
    const recoloured = frame.stage !== undefined || frame.colorBy !== this.#palette.attribute;
    this.#stage = frame.stage ?? this.#stage;
    this.#sparks = [...this.#sparks, ...sparks].slice(0, MOST_SPARKS);
    if (recoloured) this.#palette = new Palette(frame.colorBy);
    this.#placer.place(dots);
    if (recoloured || frame.changed.length > 0 || dots.shape !== shape) {
      [this.#edges, this.#geographic] = [dots.edges, dots.geographic];
      if (dots.shape !== shape) this.#linkLayer.invalidate();
      this.#palette.learn(dots.all.values());
      showLegend(this.#palette);
      this.#setOff(Math.min(1.2 * (now - this.#lastFrame), LONGEST_GLIDE));
    } else if (sparks.length > 0 || frame.where !== undefined) this.#repaint();
    this.#lastFrame = now;
  }

  mark(key: string | undefined): void {
    this.#inspected = key;
    this.#repaint();
  }

  #setOff(duration: number): void {
    const now = performance.now();
    this.#glide = { from: now, until: now + duration };
    this.#repaint();
  }

  #repaint(): void {
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame(() => {
      this.#requested = false;
      this.#paint();
    });
  }

  /** Returns whether any is still on its way. */
  #move(now: number): boolean {
    const { from, until } = this.#glide;
    const share = now >= until ? 1 : (now - from) / (until - from);
    let moved = false;
    this.#glide.from = now;
    for (const dot of this.dots.all.values()) {
      const { goal = dot } = dot;
      if (goal.x === dot.x && goal.y === dot.y) continue;
      dot.x = goal.x - (goal.x - dot.x) * (1 - share);
      dot.y = goal.y - (goal.y - dot.y) * (1 - share);
      moved = true;
    }
    if (moved) this.#linkLayer.invalidate();
    return moved;
  }

  #frameAll(): void {
    const { arena, zones = [] } = this.#stage ?? {};
    const corners: Place[] = [
      ...(arena === undefined ? [] : [0, 1].map((far) => ({ x: far * arena[0], y: far * arena[1] }))),
      ...zones.flatMap(({ position: [x, y], radius }) => [-radius, radius].map((by) => ({ x: x + by, y: y + by }))),
    ];
    const placed = [...this.dots.all.values()].filter(({ goal }) => goal !== undefined);
    const bounds = boundsOf([...(this.#geographic ? corners : []), ...placed]);
    if (bounds !== undefined) this.#camera.fit(bounds, this.#geographic ? Infinity : GRAPH_SCALE);
  }

  #paint(): void {
    const [canvas, camera, stage, now] = [this.#canvas, this.#camera, this.#stage, performance.now()];
    const context = canvas.getContext("2d");
    if (context === null || canvas.clientWidth === 0 || canvas.clientHeight === 0) return;
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = [Math.round(camera.width * devicePixelRatio), Math.round(camera.height * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    const moving = this.#move(now);
    if (camera.following) this.#frameAll();
    const { all, filtered } = this.dots;
    const painter = new Painter(context, camera, this.#palette, all.size);
    if (this.#geographic && stage?.arena !== undefined) painter.arena(stage.arena);
    const behind = this.#linksShown.checked && this.#linkLayer.paint(context, camera, this.#edges);
    this.#sparks = this.#sparks.filter(({ since }) => now - since < SPARK_LASTS);
    for (const { link, since } of this.#sparks) painter.spark(link, (now - since) / SPARK_LASTS);
    painter.dots(all.values(), filtered);
    if (this.#geographic && stage !== undefined) painter.zones(stage.zones, stage.colorBy === this.#palette.attribute);
    if (this.#hovered !== undefined) painter.ring(this.#hovered, "#aab5c8");
    for (const dot of all.values()) if (dot.key === this.#inspected) painter.ring(dot, "#ffffff");
    if (moving || behind || this.#sparks.length > 0) this.#repaint();
  }

  #dotAt({ x, y }: Place): Dot | undefined {
    let [nearest, least]: [Dot | undefined, number] = [undefined, NEAR];
    for (const dot of this.dots.all.values()) {
      const distance = Math.hypot(this.#camera.screenX(dot.x) - x, this.#camera.screenY(dot.y) - y);
      if (distance < least) [nearest, least] = [dot, distance];
    }
    return nearest;
  }

  #hover(at: Place | undefined): void {
    const dot = at && this.#dotAt(at);
    if (dot !== this.#hovered) this.#repaint();
    this.#hovered = dot;
    this.#canvas.classList.toggle("pointing", dot !== undefined);
    showTooltip(dot, at);
  }
}
