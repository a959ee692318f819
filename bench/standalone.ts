import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** Node's arguments for running a module in a process of its own, compiled first so that no compiler lives in it. */
export function standalone(module: URL): string[] {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(module)],
    bundle: true,
    packages: "external",
    tsconfigRaw: {},
    platform: "node",
    format: "esm",
    write: false,
  });
  return ["--expose-gc", "--input-type=module", "--eval", outputFiles[0]?.text ?? ""];
}
