import type { Stage } from "../../src/scene/messages.ts";
import { clip } from "../text.ts";
import type { Camera } from "./camera.ts";
import type { Dot, Link } from "./dots.ts";
import type { Palette } from "./palette.ts";

const TURN = 2 * Math.PI;
const FONT = 'Inter, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';
const MOST_LABELS = 70;
const LONGEST_LABEL = 24;
/** Past this many in view, dots are squares: at that size they look the same, and are several times quicker. */
const MOST_DISCS = 4000;

/** Draws the parts of one picture. */
export class Painter {
  readonly #context: CanvasRenderingContext2D;
  readonly #camera: Camera;
  readonly #palette: Palette;
  readonly #radius: number;

  constructor(context: CanvasRenderingContext2D, camera: Camera, palette: Palette, count: number) {
    const spacing = (Math.min(camera.width, camera.height) * camera.zoom) / Math.sqrt(count);
    this.#context = context;
    this.#camera = camera;
    this.#palette = palette;
    this.#radius = Math.min(Math.max(0.2 * spacing, Math.min(0.35 * spacing, 2), 0.75), 6);
  }

  arena([width, height]: NonNullable<Stage["arena"]>): void {
    const [context, camera] = [this.#context, this.#camera];
    context.beginPath();
    context.roundRect(camera.screenX(0), camera.screenY(height), width * camera.scale, height * camera.scale, 6);
    context.fillStyle = "#0e141e";
    context.strokeStyle = "#222b3b";
    context.lineWidth = 1;
    context.fill();
    context.stroke();
  }

  /** `grouped` says that the dots have the colours which the zones' groups refer to. */
  zones(zones: Stage["zones"], grouped: boolean): void {
    const [context, camera] = [this.#context, this.#camera];
    for (const { position, radius, label, group } of zones) {
      const [x, y, size] = [camera.screenX(position[0]), camera.screenY(position[1]), Math.abs(radius * camera.scale)];
      const color = grouped && group !== undefined ? this.#palette.colorOf(String(group)) : "#aab5c8";
      context.beginPath();
      context.arc(x, y, size, 0, TURN);
      context.fillStyle = context.strokeStyle = color;
      context.lineWidth = 1.25;
      context.setLineDash([4, 3]);
      context.stroke();
      context.setLineDash([]);
      context.globalAlpha = 0.1;
      context.fill();
      context.globalAlpha = 1;
      if (label !== undefined) this.#label(String(label), x, y + size + 15, `700 12px ${FONT}`, color);
    }
  }

  /** A spark on its way from the one who acted. `share` is how far it has come. */
  spark([from, to]: Link, share: number): void {
    const [context, camera] = [this.#context, this.#camera];
    context.beginPath();
    for (const at of [Math.max(0, 1.4 * share - 0.4), Math.min(1, 1.4 * share)])
      context.lineTo(camera.screenX(from.x + (to.x - from.x) * at), camera.screenY(from.y + (to.y - from.y) * at));
    context.strokeStyle = "#e4e9f2b0";
    context.lineWidth = 1.5;
    context.stroke();
  }

  /** With a predicate in force, those that it does not select fade. */
  dots(dots: Iterable<Dot>, filtered: boolean): void {
    const [context, camera] = [this.#context, this.#camera];
    const [faded, bright]: [Dot[], Dot[]] = [[], []];
    for (const dot of dots) {
      const [x, y] = [camera.screenX(dot.x), camera.screenY(dot.y)];
      if (dot.goal !== undefined && x > -10 && y > -10 && x < camera.width + 10 && y < camera.height + 10)
        (filtered && !dot.selected ? faded : bright).push(dot);
    }
    const round = faded.length + bright.length <= MOST_DISCS;
    context.globalAlpha = 0.25;
    this.#fill(faded, this.#radius, round);
    context.globalAlpha = 0.16;
    if (bright.length <= MOST_DISCS / 10) this.#fill(bright, 2 * this.#radius, round);
    context.globalAlpha = 1;
    this.#fill(bright, this.#radius, round);
    if (bright.length <= MOST_LABELS) this.#name(bright);
  }

  ring({ x, y }: Dot, color: string): void {
    const [context, camera] = [this.#context, this.#camera];
    context.beginPath();
    context.arc(camera.screenX(x), camera.screenY(y), this.#radius + 4, 0, TURN);
    context.strokeStyle = color;
    context.lineWidth = 2;
    context.stroke();
  }

  #fill(dots: readonly Dot[], radius: number, round: boolean): void {
    const [context, camera] = [this.#context, this.#camera];
    const byColor = new Map<string, Dot[]>();
    for (const dot of dots) {
      const color = this.#palette.colorOf(dot.shade);
      if (byColor.get(color)?.push(dot) === undefined) byColor.set(color, [dot]);
    }
    for (const [color, group] of byColor) {
      context.fillStyle = color;
      for (const dot of group) {
        const [x, y] = [camera.screenX(dot.x), camera.screenY(dot.y)];
        if (round) {
          context.beginPath();
          context.arc(x, y, radius, 0, TURN);
          context.fill();
        } else context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      }
    }
  }

  /** A name that would cover another dot is left out. */
  #name(dots: readonly Dot[]): void {
    const { scale } = this.#camera;
    for (const dot of dots) {
      const reach = 3 * Math.min(dot.id.length, LONGEST_LABEL) + 10;
      const covers = (other: Dot): boolean =>
        other !== dot && Math.abs(other.x - dot.x) * scale < reach && Math.abs((other.y - dot.y) * scale - 10) < 16;
      const [x, y] = [this.#camera.screenX(dot.x), this.#camera.screenY(dot.y) - this.#radius - 7];
      if (!dots.some(covers)) this.#label(dot.id, x, y, `11px ${FONT}`, "#aab5c8");
    }
  }

  #label(text: string, x: number, y: number, font: string, color: string): void {
    const context = this.#context;
    context.font = font;
    context.textAlign = "center";
    context.fillStyle = color;
    // An outline in the map's own colour keeps it legible over dots and links.
    context.strokeStyle = "#0c111a";
    context.lineWidth = 4;
    context.lineJoin = "round";
    context.strokeText(clip(text, LONGEST_LABEL), x, y);
    context.fillText(clip(text, LONGEST_LABEL), x, y);
  }
}
