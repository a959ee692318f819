import { expect, test } from "vitest";
import { wrongImports } from "../scripts/layers.ts";
import { folder, ROOT, run } from "./processes.ts";

const project = (file, source) => folder({ "packages/knowledge/src/a.ts": "", "scenarios/a.ts": "", [file]: source });

test("the project's imports point one way", () => {
  expect(wrongImports(ROOT)).toEqual([]);
});

test.each([
  ["packages/knowledge/src/a.ts", 'import { agent } from "scel";', "knowledge may not import agents"],
  [
    "packages/policy/src/a.ts",
    'import type {\n  Clock,\n} from "#ports";',
    'a.ts:3: "#ports": policy may not import ports',
  ],
  ["packages/agents/src/a.ts", 'export * from "scel/sim";', "agents may not import sim"],
  ["packages/sim/src/a.ts", 'await import("#cli");', "sim may not import cli"],
  ["packages/sim/src/a.ts", 'import "../../agents/src/chain.ts";', "it reaches out of packages/sim/src/"],
  ["scenarios/a.ts", 'import { x } from "#agents";', "scenarios use the public surface alone"],
  ["packages/extra/src/a.ts", "", "it is in no layer"],
])("a wrong import in %s is found: %s", (file, source, message) => {
  expect(wrongImports(project(file, source))).toEqual([expect.stringContaining(message)]);
});

test("the check exits with 1 on a wrong import", async () => {
  const wrong = project("packages/knowledge/src/a.ts", 'import "scel";');
  expect((await run("npm", ["run", "ts", "--", "scripts/check-layers.ts", wrong], ROOT)).status).toBe(1);
});
