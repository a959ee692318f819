// The hooks for `module.registerHooks`, which runs them in the importing thread, where they cannot await.
import type { LoadFnOutput, LoadHookContext } from "node:module";
import { transformSync } from "esbuild";
import { decodeText } from "#base";
import { candidateAt, type Next, optionsFor, rethrowPlaced, toModule } from "./rules.ts";

export { resolve } from "./rules.ts";

export function load(url: string, context: LoadHookContext, next: Next<LoadHookContext, LoadFnOutput>): LoadFnOutput {
  const candidate = candidateAt(url, context);
  if (candidate === undefined) return next(url, context);
  const text = decodeText(candidate.bytes);
  const options = optionsFor(candidate, text);
  if (options === undefined) return next(url, context);
  try {
    return toModule(transformSync(text, options));
  } catch (error) {
    return rethrowPlaced(error);
  }
}
