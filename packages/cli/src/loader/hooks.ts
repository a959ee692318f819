import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { type TransformFailure, transform } from "esbuild";
import { displayPath } from "../failure.ts";

/** These resolve to the command's own copies, since classes from a second copy would not be recognised. */
const SHARED = /^(scel|rxjs)(\/|$)/;
const TYPESCRIPT = /\.m?ts$/i;
const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)/m;
const OUR_CODE = new URL("../../../..", import.meta.url).href;

/** TypeScript lets `./robot`, and `./robot.js`, stand for `./robot.ts`. */
function sourceOf(url: URL): URL | undefined {
  const spellings = [
    url.href,
    url.href.replace(/\.(m?)js$/, ".$1ts"),
    `${url.href}.ts`,
    `${url.href}.js`,
    `${url.href}/index.ts`,
  ];
  return spellings.map((each) => new URL(each)).find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL = "" } = context;
  if (SHARED.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  const source =
    specifier.startsWith(".") && TYPESCRIPT.test(parentURL) ? sourceOf(new URL(specifier, parentURL)) : undefined;
  return next(source?.href ?? specifier, context);
};

/** Importing the package would slow every start, so only a file that is not plain UTF-8 does. */
async function decoded(bytes: Buffer): Promise<string> {
  const plain = isUtf8(bytes) && !bytes.includes(0);
  return plain ? new TextDecoder().decode(bytes) : (await import("#base")).decodeText(bytes);
}

/** Users' files are modules wherever they lie, and JavaScript passes through too, so that its errors have a place. */
export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith("file:") ? fileURLToPath(url) : "";
  const typed = TYPESCRIPT.test(path);
  if (!typed && (!/\.m?js$/i.test(path) || url.startsWith(OUR_CODE) || url.includes("/node_modules/")))
    return next(url, context);
  const text = await decoded(readFileSync(path));
  if (!typed && !MODULE_SYNTAX.test(text)) return next(url, context);
  try {
    const { code } = await transform(text, {
      loader: typed ? "ts" : "js",
      format: "esm",
      target: `node${process.versions.node}`,
      sourcefile: path,
      sourcemap: "inline",
    });
    return { format: "module", source: code, shortCircuit: true };
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    throw new SyntaxError(`${displayPath(path)}:${first.location.line}:${first.location.column + 1}: ${first.text}`);
  }
};
