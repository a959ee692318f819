import { checkFunction, describe, messageOf, suggest } from "#base";
import { checkRecord, type Metrics, type Scenario, ScenarioError } from "./scenario.ts";

export interface Sample {
  readonly time: number;
  readonly metrics: { readonly [name: string]: number };
}

/** Rethrows what a part of a scenario throws as an error that names the part. */
export function blame(part: string, cause: unknown): never {
  throw new ScenarioError(`${part}: ${messageOf(cause)}`, { cause });
}

/** Measures a run, and notes when each goal is first met. */
export class Sampler {
  readonly samples: Sample[] = [];
  readonly #metrics: [string, () => number][];
  readonly #blank: Record<string, number>;
  readonly #goals: [string, (metrics: Sample["metrics"]) => boolean][];
  readonly #met = new Map<string, number>();

  constructor(metrics: Metrics, goals: Scenario["goals"] = {}) {
    checkRecord(metrics, "the metrics that it returns");
    this.#metrics = Object.entries(metrics);
    this.#blank = Object.fromEntries(this.#metrics.map(([name]) => [name, 0]));
    this.#goals = Object.entries(goals);
    for (const [name, measure] of this.#metrics) checkFunction(measure, `metric "${name}"`);
  }

  get goals(): { readonly [name: string]: number | null } {
    return Object.fromEntries(this.#goals.map(([name]) => [name, this.#met.get(name) ?? null]));
  }

  take(time: number): Sample {
    const metrics = { ...this.#blank };
    for (const [name, measure] of this.#metrics) metrics[name] = read(name, measure, time);
    Object.freeze(metrics);
    for (const [name, goal] of this.#goals) {
      try {
        if (!this.#met.has(name) && goal(strict(metrics))) this.#met.set(name, time);
      } catch (error) {
        blame(`goal "${name}" at ${time} ms`, error);
      }
    }
    const sample = { time, metrics };
    this.samples.push(sample);
    return sample;
  }
}

function read(name: string, measure: () => unknown, time: number): number {
  try {
    const value = measure();
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    throw new TypeError(`it must return a number, not ${describe(value)}`);
  } catch (error) {
    return blame(`metric "${name}" at ${time} ms`, error);
  }
}

/** A goal that reads a misspelt metric would otherwise just never be met. */
function strict(metrics: Sample["metrics"]): Sample["metrics"] {
  return new Proxy(metrics, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || name === "toJSON") return Reflect.get(target, name);
      throw new TypeError(`there is no metric "${name}"${suggest(name, Object.keys(target))}`);
    },
  });
}
