// Node calls these in the importing thread or in one of its own, so they await nothing and return what `next` does.
import { readFileSync } from "node:fs";
import type { LoadFnOutput, LoadHookContext, ResolveHookContext } from "node:module";
import { fileURLToPath } from "node:url";
import { type Loader, type TransformFailure, transformSync } from "esbuild";
import { decodeText } from "#base";
import { findSource, isShared, isTypeScript, Projects } from "#sources";
import { displayPath } from "../failure.ts";

type Next<Context, Result> = (specifier: string, context: Context) => Result;

const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)/m;
const OUR_CODE = new URL("../../../..", import.meta.url).href;

const projects = new Projects();

/** In the importing thread the hooks also hear of each `require`, which keeps Node's own rules. */
const isRequired = ({ conditions = [] }: { conditions?: Iterable<string> }): boolean =>
  [...conditions].includes("require");

export function resolve<Result>(
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext, Result>,
): Result {
  const { parentURL = "" } = context;
  if (isRequired(context)) return next(specifier, context);
  if (isShared(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const isUsers = parentURL.startsWith("file:") && !parentURL.startsWith(OUR_CODE);
  const source = isUsers ? findSource(specifier, new URL(parentURL), projects) : undefined;
  return next(source?.href ?? specifier, context);
}

/** Undefined for a file that Node loads as it is. */
function loaderFor(url: string, path: string, { importAttributes }: LoadHookContext): Loader | undefined {
  const isUsers = !url.startsWith(OUR_CODE) && !url.includes("/node_modules/");
  if (isTypeScript(path)) return "ts";
  if (/\.json$/i.test(path)) return isUsers || importAttributes?.type === undefined ? "json" : undefined;
  return isUsers && /\.m?js$/i.test(path) ? "js" : undefined;
}

function compile(text: string, path: string, loader: Loader): string {
  try {
    return transformSync(text, {
      loader,
      format: "esm",
      target: `node${process.versions.node}`,
      tsconfigRaw: { compilerOptions: loader === "ts" ? projects.of(path).options : {} },
      sourcefile: path,
      sourcemap: loader !== "json" && "inline",
    }).code;
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    throw new SyntaxError(`${displayPath(path)}:${first.location.line}:${first.location.column + 1}: ${first.text}`);
  }
}

/** Users' files are modules wherever they lie, and JavaScript passes through too, so that its errors have a place. */
export function load<Result>(
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext, Result>,
): Result | LoadFnOutput {
  const path = url.startsWith("file:") && !isRequired(context) ? fileURLToPath(url) : "";
  const loader = loaderFor(url, path, context);
  if (loader === undefined) return next(url, context);
  const text = decodeText(readFileSync(path));
  if (loader === "js" && !MODULE_SYNTAX.test(text)) return next(url, context);
  return { format: "module", source: compile(text, path, loader), shortCircuit: true };
}
