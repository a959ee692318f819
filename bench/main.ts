import { cpus } from "node:os";
import type { Finding } from "./measure.ts";
import { network } from "./network.ts";
import { policy } from "./policy.ts";
import { scale } from "./scale.ts";

const SUITES = new Map<string, () => AsyncIterable<Finding>>(Object.entries({ policy, scale, network }));

const wanted = process.argv.length > 2 ? process.argv.slice(2) : [...SUITES.keys()];
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of wanted) {
  const suite = SUITES.get(name);
  if (suite === undefined) throw new Error(`no suite "${name}"; choose from ${[...SUITES.keys()].join(", ")}`);
  console.log(`\n${name}`);
  for await (const finding of suite()) {
    const verdict = finding.target === undefined ? "" : `${finding.met ? "meets" : "MISSES"} ${finding.target}`;
    console.log(`  ${finding.name.padEnd(70)}${finding.figure.padStart(8)}  ${verdict.padEnd(13)} ${finding.detail}`);
  }
}
