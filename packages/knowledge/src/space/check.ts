import { messageOf, warn } from "#base";
import { expose } from "../value/snapshot.ts";
import type { Value } from "../value/value.ts";

/** The part of Standard Schema, version 1, that a hole needs. `Input` is the type of what the schema accepts. */
export interface StandardSchema<Input = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => object;
    readonly types?: { readonly input: Input } | undefined;
  };
}

/** Says whether a value fits a hole. It never throws. */
export type Check = (value: Value) => boolean;

/** These are holes themselves. Called as checks, they would accept nearly anything. */
const CONSTRUCTORS = new Set<unknown>([Number, String, Boolean, Array, Object, Uint8Array]);

const ignore = (): void => {};

function isSchema(input: unknown): input is StandardSchema {
  return typeof Object(input)["~standard"]?.validate === "function";
}

function atOnce<T>(verdict: T): T {
  if (!(verdict instanceof Promise)) return verdict;
  verdict.catch(ignore);
  throw new TypeError("it is asynchronous, and matching cannot wait");
}

/** A check runs in the middle of others' actions, which its failure must not fail. */
function guarded(test: (value: Value) => unknown): Check {
  return (value) => {
    try {
      return Boolean(atOnce(test(expose(value))));
    } catch (error) {
      warn(`the check of a hole failed, so the tuple does not match: ${messageOf(error)}`);
      return false;
    }
  };
}

/** Undefined if the input is neither a schema nor a function. Some schemas are functions too. */
export function toCheck(input: unknown): Check | undefined {
  if (isSchema(input)) return guarded((value) => !Reflect.get(atOnce(input["~standard"].validate(value)), "issues"));
  return typeof input === "function" && !CONSTRUCTORS.has(input) ? guarded((value) => input(value)) : undefined;
}
