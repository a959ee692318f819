import type { Scenario } from "scel/sim";
import { isRadioRange, variableOf } from "#experiments";
import { UsageError } from "../failure.ts";
import { assignments, length, like } from "../flags.ts";
import type { ScenarioFlags } from "../scenario-flags.ts";

/** Splits at the commas that lie outside JSON's lists, objects and strings. */
function splitValues(text: string): string[] {
  const values = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    depth += Number(token === "[" || token === "{") - Number(token === "]" || token === "}");
    if (token === "," && depth <= 0) values.push("");
    else values[values.length - 1] += token;
  }
  return values.map((value) => value.trim());
}

/** A text in double quotes may hold commas. */
function unquoted(text: string): string {
  try {
    return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** What the `--vary` flags say. */
export class Variations {
  readonly #scenario: Scenario;
  /** For each name, its values, and the text that `--set` takes for each. */
  readonly #texts = new Map<string, Map<unknown, string>>();

  constructor(scenario: Scenario, pairs: readonly string[]) {
    this.#scenario = scenario;
    for (const [name, list] of assignments("--vary", pairs, "name=a,b,c")) {
      const flag = `--vary ${name}`;
      const example = variableOf(scenario, name);
      if (this.#texts.has(name)) throw new UsageError(`${flag} is given twice; list all its values in one`);
      const texts = new Map<unknown, string>();
      for (const item of splitValues(list)) {
        const text = typeof example === "string" ? unquoted(item) : item;
        const value = isRadioRange(scenario, name) ? length(flag, text) : like(example, flag, text);
        if (texts.has(value)) throw new UsageError(`${flag} lists ${JSON.stringify(text)} twice`);
        texts.set(value, text);
      }
      this.#texts.set(name, texts);
    }
  }

  get values(): { readonly [name: string]: readonly unknown[] } {
    return Object.fromEntries([...this.#texts].map(([name, texts]) => [name, [...texts.keys()]]));
  }

  /** The flags with which `scel sim` runs one combination. */
  flagsFor(combination: object, flags: ScenarioFlags): ScenarioFlags {
    const set = [...(flags.set ?? [])];
    let { range } = flags;
    for (const [name, value] of Object.entries(combination)) {
      const text = this.#texts.get(name)?.get(value);
      if (isRadioRange(this.#scenario, name)) range = text;
      else set.push(`${name}=${text}`);
    }
    return { ...flags, set, range };
  }
}
