// Which file an import means and how it is compiled, for both kinds of Node's hooks.
import { readFileSync, writeSync } from "node:fs";
import type { LoadFnOutput, LoadHookContext, ResolveHookContext } from "node:module";
import { fileURLToPath } from "node:url";
import type { Loader, TransformFailure, TransformOptions, TransformResult } from "esbuild";
import { findSource, isShared, isTypeScript, Projects } from "#sources";
import { displayPath } from "../failure.ts";

export type Next<Context, Result> = (specifier: string, context: Context) => Result;

const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)/m;
const OUR_CODE = new URL("../../../..", import.meta.url).href;

// The thread that Node keeps for hooks prints through the main one, which may have ended by then.
const projects = new Projects((message) => writeSync(2, `warning: ${message}\n`));

/** In the importing thread the hooks also hear of each `require`, which keeps Node's own rules. */
const isRequired = ({ conditions = [] }: { conditions?: Iterable<string> }): boolean =>
  [...conditions].includes("require");

/** It returns what `next` does, so it serves in the importing thread and in the one that Node keeps for hooks. */
export function resolve<Result>(
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext, Result>,
): Result {
  const { parentURL = "" } = context;
  if (isRequired(context)) return next(specifier, context);
  if (isShared(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const isUsers = parentURL.startsWith("file:") && !parentURL.startsWith(OUR_CODE);
  const source = isUsers ? findSource(specifier, new URL(parentURL), projects, [...context.conditions]) : undefined;
  const target = source?.href ?? specifier;
  // Node keeps one module for a URL, and JSON that names its type is Node's own, with no named exports.
  const isUntypedJson = /^(?:\.|\/|file:).*\.json$/i.test(target) && context.importAttributes?.type === undefined;
  return next(isUntypedJson && isUsers && isTypeScript(parentURL) ? `${target}?untyped` : target, context);
}

/** Undefined for a file that Node loads as it is. */
function loaderFor(url: string, path: string, { importAttributes }: LoadHookContext): Loader | undefined {
  const isUsers = !url.startsWith(OUR_CODE) && !url.includes("/node_modules/");
  if (isTypeScript(path)) return "ts";
  if (/\.json$/i.test(path)) return importAttributes?.type === undefined ? "json" : undefined;
  return isUsers && /\.m?js$/i.test(path) ? "js" : undefined;
}

/** A file that may have to be compiled. */
export interface Candidate {
  readonly path: string;
  readonly loader: Loader;
  readonly bytes: Buffer;
}

export function candidateAt(url: string, context: LoadHookContext): Candidate | undefined {
  const path = url.startsWith("file:") && !isRequired(context) ? fileURLToPath(url) : "";
  const loader = loaderFor(url, path, context);
  return loader && { path, loader, bytes: readFileSync(path) };
}

/**
 * Users' files are modules wherever they lie, and JavaScript passes through too, so that its errors have a place.
 * Undefined for CommonJS, which Node loads as it is.
 */
export function optionsFor({ path, loader }: Candidate, text: string): TransformOptions | undefined {
  if (loader === "js" && !MODULE_SYNTAX.test(text)) return undefined;
  return {
    loader,
    format: "esm",
    target: `node${process.versions.node}`,
    tsconfigRaw: { compilerOptions: loader === "ts" ? projects.of(path).options : {} },
    sourcefile: path,
    sourcemap: loader !== "json" && "inline",
  };
}

export const toModule = ({ code }: TransformResult): LoadFnOutput => ({
  format: "module",
  source: code,
  shortCircuit: true,
});

export function rethrowPlaced(error: unknown): never {
  const [first] = (error as Partial<TransformFailure>).errors ?? [];
  if (!first?.location) throw error;
  const { file, line, column } = first.location;
  throw new SyntaxError(`${displayPath(file)}:${line}:${column + 1}: ${first.text}`);
}
