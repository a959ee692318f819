import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allCommands } from "../scripts/surface.ts";
import { folder, run, SCEL } from "./processes.ts";

const LEAVES = allCommands().filter(([, command]) => command.commands.length === 0);

function helpOf(command) {
  let text = "";
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

test.each(LEAVES)(
  "%s describes all that it takes, takes --json, and has an example with real flags",
  (words, command) => {
    const descriptions = [...command.options, ...command.registeredArguments].map((each) => each.description);
    expect([command.description(), ...descriptions]).not.toContain("");
    const flags = command.options.map((option) => option.long);
    expect(flags).toContain("--json");

    const examples = helpOf(command).split(/^Examples?:\n/m)[1] ?? "";
    expect(examples).toContain(`  ${words}`);
    expect(flags).toEqual(expect.arrayContaining(examples.match(/--[\w-]+/g) ?? []));
  },
);

test("--help loads the commands' declarations and their parser, and nothing else", async () => {
  const cwd = folder({
    "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    "hooks.mjs": `import { appendFileSync } from "node:fs";
      export function load(url, context, next) {
        if (url.startsWith("file:")) appendFileSync("loaded", url + "\\n");
        return next(url, context);
      }`,
  });
  const { status, stdout } = await run(process.execPath, ["--import", "./register.mjs", SCEL, "--help"], cwd);
  expect(status).toBe(0);
  for (const [words] of LEAVES) expect(stdout).toContain(`\n  ${words.split(" ")[1]} `);

  const loaded = readFileSync(join(cwd, "loaded"), "utf8").trim().split("\n");
  expect(loaded).toContainEqual(expect.stringContaining("/usage/sim.js"));
  const light =
    /\/node_modules\/commander\/|\/cli\/src\/((usage|flag-groups)\/.*|main|bundled|failure|output|terminal-text)\.js$/;
  expect(loaded.filter((url) => !light.test(url))).toEqual([]);
});
