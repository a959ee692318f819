import type { Dot } from "./dots.ts";

type Shade = Dot["shade"];

const CATEGORIES = ["#4cc9f0", "#ffb454", "#5fe0a8", "#ff7a90", "#b79cff", "#f5e663", "#6c8cff", "#e88be0"];
const OTHER = "#aab5c8";
const ABSENT = "#3c465a";
/** For a value that most of a crowd has, so that the others stand out. */
const COMMON = "#5d6f92";
const CROWD = 100;
/** From cold to hot, each lighter than the one before, and all of them clear on the dark map. */
export const RAMP = ["#3d4bc8", "#8a4fd8", "#d9509f", "#fb7a5c", "#fdb83f", "#f4f573"];
/** Dots of one colour are drawn together, so there are only so many. */
const STEPS = 40;

const HUES = Array.from({ length: STEPS }, (_, step) => `hsl(${(360 * step) / STEPS} 70% ${step % 2 ? 56 : 74}%)`);

function mix(a: string, b: string, share: number): string {
  const channel = (color: string, at: number): number => Number.parseInt(color.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(channel(a, at) * (1 - share) + channel(b, at) * share))})`;
}

const HEAT = Array.from({ length: STEPS }, (_, step) => {
  const at = (step / (STEPS - 1)) * (RAMP.length - 1);
  return mix(RAMP[Math.floor(at)] ?? OTHER, RAMP[Math.ceil(at)] ?? OTHER, at % 1);
});

/** For the values that come after the categories' own colours have run out, such as the leaders of many regions. */
function hueOf(text: string): string {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (31 * hash + text.charCodeAt(i)) >>> 0;
  // Texts that differ little, as the ids of neighbours do, get hues that lie far apart.
  return HUES[(17 * hash) % STEPS] ?? OTHER;
}

export interface Category {
  readonly label: string;
  readonly color: string;
  readonly count: number;
}

/** Colours for the values of one attribute: a scale for numbers, unless they are a few whole ones, and else categories. */
export class Palette {
  /** Undefined if the attribute is no quantity. */
  range: { readonly low: number; readonly high: number } | undefined;
  categories: readonly Category[] = [];
  readonly attribute: string | undefined;
  /** A value keeps its colour, however the others come and go. */
  readonly #assigned = new Map<string, string>();

  constructor(attribute: string | undefined) {
    this.attribute = attribute;
  }

  learn(dots: Iterable<Dot>): void {
    const [counts, numbers] = [new Map<Shade, number>(), new Map<number, number>()];
    for (const { shade } of dots) {
      if (typeof shade === "number") numbers.set(shade, (numbers.get(shade) ?? 0) + 1);
      else counts.set(shade, (counts.get(shade) ?? 0) + 1);
    }
    const values = [...numbers.keys()];
    const quantity = this.range !== undefined || values.length > CATEGORIES.length || !values.every(Number.isInteger);
    this.range =
      quantity && values.length > 0
        ? { low: values.reduce((a, b) => Math.min(a, b)), high: values.reduce((a, b) => Math.max(a, b)) }
        : undefined;
    const shades = this.range === undefined ? [...numbers, ...counts] : [...counts];
    const shown = shades.sort(([, a], [, b]) => b - a).slice(0, CATEGORIES.length);
    shown.sort(([a], [b]) => String(a).localeCompare(String(b), "en", { numeric: true }));
    const total = shades.reduce((sum, [, count]) => sum + count, 0);
    for (const [shade, count] of shown) this.#assign(shade, total >= CROWD && count > (2 / 3) * total);
    this.categories = shown.map(([shade, count]) => ({
      label: String(shade ?? "absent"),
      color: this.colorOf(shade),
      count,
    }));
  }

  colorOf(shade: Shade): string {
    if (this.attribute === undefined) return CATEGORIES[0] ?? OTHER;
    if (shade === null || shade === "false") return ABSENT;
    if (this.range === undefined) return this.#assigned.get(String(shade)) ?? hueOf(String(shade));
    if (typeof shade !== "number") return OTHER;
    const { low, high } = this.range;
    return HEAT[Math.round(((shade - low) / (high - low || 1)) * (STEPS - 1))] ?? OTHER;
  }

  #assign(shade: Shade, common: boolean): void {
    const taken = new Set(this.#assigned.values());
    const color = [...(common ? [COMMON] : []), ...CATEGORIES].find((each) => !taken.has(each));
    if (shade !== null && shade !== "false" && color !== undefined && !this.#assigned.has(String(shade)))
      this.#assigned.set(String(shade), color);
  }
}
