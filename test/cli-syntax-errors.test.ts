import { expect, test } from "vitest";
import { folder, scel } from "./processes.ts";

const FILES = { "p.sacpl": "\n  )", "p.agapia": "\n  )", "p.ldp": "\n  )" };

test.each([
  ["policy check p.sacpl", 1],
  ["agapia check p.agapia", 1],
  ["policy decide p.sacpl {}", 2],
  ["agapia run p.agapia", 2],
  ["agapia dual p.agapia", 2],
  ["patterns p.ldp --topology line:2", 2],
])("scel %s shows a syntax error at its place, and exits with %i", async (command, expected) => {
  const { status, stderr } = await scel(command.split(" "), folder(FILES));
  expect(stderr).toMatch(/p\.\w+:2:\d+: .*expected .*\n {4}\)\n +\^\n/);
  expect(status).toBe(expected);
});

test("to agapia check --json, a syntax error is a finding flagged err", async () => {
  const { stdout } = await scel(["agapia", "check", "p.agapia", "--json"], folder(FILES));
  expect(JSON.parse(stdout)).toMatchObject({
    flag: "err",
    type: null,
    findings: [{ flag: "err", line: 2, column: 3 }],
  });
});
