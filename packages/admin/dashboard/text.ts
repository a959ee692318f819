import { make } from "./dom.ts";

/** The significant digits of a fraction on the page. */
export const DIGITS = 4;

const LONGEST_CODE = 2000;
const LITERAL = /("(?:[^"\\]|\\.)*"|(?<![\w.])-?\d+(?:\.\d+)?(?:e[+-]?\d+)?(?!\w))/;
const NUMBER = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 3,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});

export function formatNumber(value: number): string {
  return NUMBER.format(value);
}

export function formatSeconds(milliseconds: number): string {
  return `${formatNumber(milliseconds / 1000)} s`;
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** A tuple, a value or a policy, with its literals in colour. */
export function code(text: string): HTMLElement {
  const parts = clip(text, LONGEST_CODE).split(LITERAL);
  return make(
    "code",
    "",
    ...parts.map((each, i) => (i % 2 === 0 ? each : make("span", each.startsWith('"') ? "string" : "number", each))),
  );
}
