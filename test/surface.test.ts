import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listExports, listSurface } from "../scripts/surface.ts";
import { folder, ROOT } from "./processes.ts";

const PACKAGE = {
  "package.json": '{ "exports": { ".": "./index.js" }, "imports": { "#inner": "./inner.js" } }',
  "index.d.ts": 'export { type Options, start, stop } from "#inner";\n',
  "inner.d.ts": 'export * from "./engine.ts";\n',
  "engine.d.ts": `import type { Gear } from "./gear.ts";
export interface Options {
    /** In turns a second. */
    readonly speed: number;
    readonly gear: Gear;
}
export declare function start(options: Options): void;
export declare function stop(): void;
export declare function tune(): void;
`,
  "gear.d.ts": 'export type Gear = "low" | "high";\n',
};

const listed = (file, from, to) => listExports(folder({ ...PACKAGE, [file]: PACKAGE[file].replace(from, to) }));

test("the exports, commands and flags are those of surface.txt", () => {
  const promised = readFileSync(join(ROOT, "test/surface.txt"), "utf8");
  expect(listSurface(ROOT), 'if the change is meant, run "npm run surface"').toBe(promised);
});

test.each([
  ["an export is removed", "index.d.ts", ", stop", ""],
  ["an export is added", "index.d.ts", "stop", "stop, tune"],
  ["a member is removed", "engine.d.ts", "    readonly speed: number;\n", ""],
  ["a signature changes", "engine.d.ts", "stop()", "stop(now: boolean)"],
  ["a type changes that is only mentioned", "gear.d.ts", ' | "high"', ""],
])("the listing differs when %s", (_, file, from, to) => {
  expect(listed(file, from, to)).not.toBe(listExports(folder(PACKAGE)));
});

test("the listing stays the same when a comment or something internal changes", () => {
  expect(listed("engine.d.ts", /turns|tune/g, "other")).toBe(listExports(folder(PACKAGE)));
});

test("an entry point that does not name its exports is refused", () => {
  expect(() => listed("index.d.ts", /\{.*\}/, "*")).toThrow("cannot list export *");
});
