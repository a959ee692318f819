// The hooks for `module.register`, which runs them in a thread of their own.
import { isUtf8 } from "node:buffer";
import type { LoadHook } from "node:module";
import { transform } from "esbuild";
import { candidateAt, optionsFor, rethrowPlaced, toModule } from "./rules.ts";

export { resolve } from "./rules.ts";

/** Importing the package would slow every start, so only a file that is not plain UTF-8 does. */
async function decoded(bytes: Buffer): Promise<string> {
  const plain = isUtf8(bytes) && !bytes.includes(0);
  return plain ? new TextDecoder().decode(bytes) : (await import("#base")).decodeText(bytes);
}

export const load: LoadHook = async (url, context, next) => {
  const candidate = candidateAt(url, context);
  if (candidate === undefined) return next(url, context);
  const text = await decoded(candidate.bytes);
  const options = optionsFor(candidate, text);
  return options === undefined ? next(url, context) : transform(text, options).then(toModule, rethrowPlaced);
};
