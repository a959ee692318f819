import { describe, suggest } from "#base";
import { ScenarioError } from "./scenario.ts";

const typeOf = (value: unknown): string => (Array.isArray(value) ? "list" : value === null ? "null" : typeof value);

/** A parameter's default, or an error that suggests the right name. */
export function defaultOf(defaults: object, name: string): unknown {
  if (Object.hasOwn(defaults, name)) return Reflect.get(defaults, name);
  const known = Object.keys(defaults);
  throw new ScenarioError(
    `unknown parameter "${name}"${known.length === 0 ? "; the scenario has none" : suggest(name, known)}`,
  );
}

/** The defaults with a user's values over them, each of which must have its default's type. */
export function resolveParams(defaults: object, given: object): object {
  for (const [name, value] of Object.entries(given)) {
    const type = typeOf(defaultOf(defaults, name));
    if (type !== "null" && type !== "undefined" && (typeOf(value) !== type || Number.isNaN(value))) {
      throw new ScenarioError(
        `parameter "${name}" must be ${type === "object" ? "an" : "a"} ${type}, not ${describe(value)}`,
      );
    }
  }
  return { ...defaults, ...given };
}

/** Copies lists and plain objects, so that a run which changes its parameters does not change the next run's. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field)])) as T;
}
