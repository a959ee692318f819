import { defaultOf } from "#sim";
import { assignments, like } from "./flags.ts";

/** Reads each `--set name=value` with the type of that parameter's default. Without defaults, the values stay text. */
export function settings(pairs: readonly string[], defaults: object | undefined): object {
  return Object.fromEntries(
    assignments("--set", pairs).map(([name, text]) => [
      name,
      defaults === undefined ? text : like(defaultOf(defaults, name), `--set ${name}`, text),
    ]),
  );
}
