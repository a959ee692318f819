import { execFileSync } from "node:child_process";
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
  return ["--input-type=module", "--eval", outputFiles[0]?.text ?? ""];
}

/** Runs a module in a process of its own, and reads the JSON that it prints. */
export function printedBy<T>(module: URL, env: NodeJS.ProcessEnv = {}): T {
  const options = { env: { ...process.env, ...env }, encoding: "utf8" } as const;
  return JSON.parse(execFileSync(process.execPath, standalone(module), options)) as T;
}
