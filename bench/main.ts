import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import type { Finding } from "./measure.ts";
import { network } from "./network.ts";
import { policy } from "./policy.ts";
import { scale } from "./scale.ts";

const SUITES = new Map<string, () => AsyncIterable<Finding>>(Object.entries({ scale, policy, network }));

async function print(name: string): Promise<void> {
  const suite = SUITES.get(name);
  if (suite === undefined) throw new Error(`no suite "${name}"; choose from ${[...SUITES.keys()].join(", ")}`);
  console.log(`\n${name}, on Node ${process.versions.node} and ${cpus().length} × ${cpus()[0]?.model}`);
  for await (const finding of suite()) {
    const verdict = finding.target === undefined ? "" : `${finding.met ? "meets" : "MISSES"} ${finding.target}`;
    console.log(`  ${finding.name.padEnd(70)}${finding.figure.padStart(8)}  ${verdict.padEnd(13)} ${finding.detail}`);
  }
}

const [only] = process.argv.slice(2);
if (only !== undefined) await print(only);
else {
  // Each in a process of its own, so that a figure does not depend on which suites ran before it.
  const runs = [...SUITES.keys()].map((name) =>
    spawnSync(process.execPath, [...process.execArgv, fileURLToPath(import.meta.url), name], { stdio: "inherit" }),
  );
  process.exitCode = runs.every(({ status }) => status === 0) ? 0 : 1;
}
