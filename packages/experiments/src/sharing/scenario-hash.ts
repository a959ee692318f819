import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { decodeText, messageOf, sha256 } from "#base";
import { ScenarioError } from "#sim";
import { findSource, isTypeScript, Projects } from "#sources";
import type { TopologySpec } from "#topology";
import { loadMap, type MapSpec } from "#world";
import type { ScenarioModule } from "../running/loaded-scenario.ts";
import type { Overrides } from "../running/overrides.ts";

/** The version of the tuples that an experiment and its workers exchange. It is hashed, to keep versions apart. */
const FORMAT = 1;

const textOf = (path: string): string => decodeText(readFileSync(path));

/** Hashes the text and not the bytes, since editors and git change encodings and line ends from one system to another. */
const hashOfFile = (path: string): string => sha256(textOf(path).replaceAll("\r\n", "\n"), "hex");

/** Reads scripts in any encoding, as the command's loader does. */
const DECODING: Plugin = {
  name: "decoding",
  setup: (build) =>
    build.onLoad({ filter: /\.m?[jt]s$/ }, ({ path }) => ({ contents: textOf(path), loader: "default" })),
};

/** Finds the files that the loader does. */
function resolving(projects: Projects): Plugin {
  return {
    name: "resolving",
    setup: (build) =>
      build.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
        if (kind !== "import-statement" && kind !== "dynamic-import") return undefined;
        const source = findSource(path, pathToFileURL(importer), projects);
        return (
          source && {
            path: fileURLToPath(source),
            external: source.href.includes("/node_modules/") && !path.startsWith("."),
          }
        );
      }),
  };
}

/** The module, and the files that it imports by their paths or by the aliases of a tsconfig.json. */
async function sourcesOf({ url, name }: ScenarioModule, projects: Projects): Promise<string[]> {
  const { build } = await import("esbuild");
  const path = fileURLToPath(url);
  const { metafile } = await build({
    entryPoints: [path],
    absWorkingDir: dirname(path),
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    tsconfigRaw: { compilerOptions: projects.of(path).options },
    plugins: [resolving(projects), DECODING],
    metafile: true,
    write: false,
    logLevel: "silent",
  }).catch((error: unknown) => {
    throw new ScenarioError(`cannot find the files that ${name} imports, to hash them: ${messageOf(error)}`);
  });
  return Object.keys(metafile.inputs)
    .map((input) => resolve(dirname(path), input.replace(/ with \{.*\}$/, "")))
    .filter(existsSync);
}

/** A topology with its file's hash in place of the path. */
function contentOf(topology: TopologySpec): object {
  const source = typeof topology === "string" ? { spec: topology } : topology;
  return "spec" in source && existsSync(source.spec) ? { ...source, spec: hashOfFile(source.spec) } : source;
}

/** A map as runs see it, in whichever format it was saved. */
function cellsOf(spec: MapSpec): object {
  const { cells, ...frame } = loadMap(spec);
  return { ...frame, cells: sha256(cells, "hex") };
}

/** A hash of what decides a run apart from its job, wherever the files lie: the code, the overrides, our version and Node's. */
export async function hashScenario(module: ScenarioModule, { topology, map }: Overrides = {}): Promise<string> {
  const { version }: { version: string } = createRequire(import.meta.url)("scel/package.json");
  // Releases of Node differ in the last digits of some arithmetic, and in the order of some promises.
  const [node] = process.versions.node.split(".");
  // The loader has warned of a project that cannot be read.
  const projects = new Projects(() => {});
  const withOptions = (path: string): string => {
    const options = isTypeScript(path) ? Object.keys(projects.of(path).options) : [];
    return [hashOfFile(path), ...options].join();
  };
  const sources = (await sourcesOf(module, projects)).map(withOptions).sort();
  const overrides = { topology: topology && contentOf(topology), map: map && cellsOf(map) };
  return sha256(JSON.stringify({ FORMAT, version, node, sources, ...overrides }), "hex");
}
