import { LIGHT, type Theme } from "#drawing";

/** Each colour as a variable of the page, so that one drawing serves its light look and its dark one. */
export const PAGE_THEME: Theme = {
  ...LIGHT,
  ...Object.fromEntries(Object.keys(LIGHT).map((name) => [name, `var(--${name})`])),
};

/** The CSS that gives those variables the colours of a theme. */
export function variablesOf(theme: Theme): string {
  return Object.entries(theme)
    .map(([name, color]) => `--${name}: ${color}`)
    .join("; ");
}
