import { formatMoment } from "../../src/words/event-text.ts";
import { make } from "../dom.ts";
import { formatNumber } from "../text.ts";

export type Series = readonly (readonly [time: number, value: number | null])[];

const SIDE = 1000;

function svg(tag: string, attributes: Readonly<Record<string, string>>, ...children: Element[]): Element {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** One metric over time. Pointing at it reads it at that time. */
export class Plot {
  readonly element: HTMLElement;
  readonly #value = make("b", "");
  readonly #range = make("span", "");
  readonly #moment = make("span", "");
  readonly #line = svg("path", { class: "line" });
  readonly #area = svg("path", { class: "area" });
  #series: Series = [];
  /** How far along it the pointer is. */
  #pointed = 1;

  constructor(name: string) {
    const chart = svg("svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, preserveAspectRatio: "none" }, this.#area, this.#line);
    const caption = make("figcaption", "", make("span", "", name), this.#value);
    this.element = make("figure", "", caption, chart, make("small", "", this.#range, this.#moment));
    this.element.addEventListener("pointermove", ({ clientX }) => {
      const { left, width } = chart.getBoundingClientRect();
      this.#read(Math.min(Math.max((clientX - left) / width, 0), 1));
    });
    this.element.addEventListener("pointerleave", () => this.#read(1));
  }

  show(series: Series): void {
    const values = series.flatMap(([, value]) => value ?? []);
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    const [start = 0, end = 0] = [series[0]?.[0], series.at(-1)?.[0]];
    // What is not finite leaves a gap.
    const stretches: [x: number, y: number][][] = [[]];
    for (const [time, value] of series) {
      if (value === null) stretches.push([]);
      else
        stretches
          .at(-1)
          ?.push([(SIDE * (time - start)) / (end - start || 1), SIDE * (1 - (value - low) / (high - low || 1))]);
    }
    const drawn = stretches
      .filter((points) => points.length > 0)
      .map((points) => points.map((point) => point.map(Math.round)));
    this.#line.setAttribute("d", drawn.map((points) => `M${points.join("L")}`).join(""));
    this.#area.setAttribute("d", drawn.map((points) => `M${points.join("L")}V${SIDE}H${points[0]?.[0]}Z`).join(""));
    this.#range.textContent =
      low === high ? "" : `${low < 0 ? `min ${formatNumber(low)}, ` : ""}max ${formatNumber(high)}`;
    this.#series = series;
    this.#read(this.#pointed);
  }

  #read(share: number): void {
    const [time = 0, value = null] = this.#series[Math.round(share * (this.#series.length - 1))] ?? [];
    this.#pointed = share;
    this.#value.textContent = value === null ? "–" : formatNumber(value);
    this.#moment.textContent = share === 1 ? "" : formatMoment(time);
  }
}
