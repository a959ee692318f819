import { fill, make, part } from "../dom.ts";
import { formatNumber } from "../text.ts";
import { type Palette, RAMP } from "./palette.ts";

function swatch(className: string, background: string): HTMLElement {
  const element = make("i", className);
  element.style.background = background;
  return element;
}

export function showLegend({ attribute, range, categories }: Palette): void {
  const scale = range && [
    make(
      "div",
      "",
      formatNumber(range.low),
      swatch("ramp", `linear-gradient(to right, ${RAMP})`),
      formatNumber(range.high),
    ),
  ];
  const rows = categories.map(({ label, color, count }) =>
    make("div", "", swatch("", color), make("span", "", label), make("small", "", formatNumber(count))),
  );
  fill(
    part("legend", HTMLElement),
    attribute === undefined ? [] : [make("h3", "", attribute), ...(scale ?? []), ...rows],
  );
}
