import { parsePredicate, parseTemplate, where } from "scel";
import { parseProgram } from "scel/agapia";
import { parsePatterns } from "scel/patterns";
import { parsePolicy } from "scel/policy";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS, divertWarnings } from "#base";
import { decodeValue, encodeValue } from "#knowledge";
import { folder, scel } from "./processes.ts";
import { serve } from "./servers.ts";

const LONG = "9007199254740993";
const POLICY = `<permit; target: { equal(subject.serial, ${LONG}) }>`;
const PATTERN = `scalar serial = 0; forall (a) where a.serial == ${LONG};`;
const FILES = {
  "contacts.txt": "0 1 2\n20 1 2\n20 2 3\n40 1 3\n",
  "census.ts": `import { scenario } from "scel/sim";
    export default scenario({
      until: 0,
      params: { n: 1 },
      setup: ({ topology }) => ({ links: () => topology.links.length }),
      goals: { linked: ({ links }) => links > 0 },
    });`,
  "service.ts": 'export default (runtime) => void runtime.component({ id: "1" });',
  "one.ldp": "scalar n = 0; forall (a) where a.n == 1;",
  "serial.ldp": PATTERN,
  "serial.sacpl": POLICY,
};
const CONTACTS = /^warning: contacts.txt:1:1: this looks like a list of contacts[^\n]*\n$/;

function heard() {
  const warnings = [];
  onTestFinished(divertWarnings((message) => warnings.push(message)));
  return warnings;
}

test.each([
  ["predicate:1:11", () => parsePredicate(`serial == ${LONG}`)],
  ["predicate:1:13", () => where`serial in [-9007199254740993]`],
  ["template:1:8", () => parseTemplate(`("at", ${LONG})`)],
  ["policy:1:42", () => parsePolicy(POLICY)],
  ["program:1:49", () => parsePatterns(PATTERN)],
])("an integer that is too long for a number gets a warning at %s", (place, parse) => {
  const warnings = heard();
  parse();
  expect(warnings).toEqual([expect.stringContaining(`${place}: ${LONG} has more digits than a number keeps`)]);
});

test("AGAPIA, whose integers are exact, refuses one", () => {
  expect(() => parseProgram(`P = module {listen nil}{read nil}{x = ${LONG};}{speak nil}{write x}`)).toThrow(
    /:1:39: an integer can be at most/,
  );
});

test("safe integers, magnitudes, fractions, strings and a peer's predicates get no warning", () => {
  const warnings = heard();
  parsePredicate(`a in [9007199254740991, 1e21, 0.12345678901234567890, "${LONG}"]`);
  decodeValue(encodeValue(where`serial == ${2 ** 60}`), DEFAULT_LIMITS);
  expect(warnings).toEqual([]);
});

test.each([
  [["policy", "check", "serial.sacpl"], `serial.sacpl:1:42: warning: ${LONG}`],
  [["policy", "decide", "serial.sacpl", '{"action":"put"}'], `warning: serial.sacpl:1:42: ${LONG}`],
  [["patterns", "serial.ldp", "--topology", "line:2"], `warning: serial.ldp:1:49: ${LONG}`],
])("scel %j warns of a long integer once", async (args, warning) => {
  const { status, stdout, stderr } = await scel(args, folder(FILES));
  expect([status, (stdout + stderr).split("has more digits").length - 1]).toEqual([0, 1]);
  expect(stdout + stderr).toContain(warning);
});

test.each([
  [["topology", "contacts.txt"]],
  [["sim", "census.ts", "--topology", "contacts.txt"]],
  [["check", "census.ts", "--goal", "linked", "--epsilon", "0.4", "--workers", "2", "--topology", "contacts.txt"]],
  [["sweep", "census.ts", "--vary", "n=1,2", "--runs", "3", "--workers", "2", "--topology", "contacts.txt"]],
  [["patterns", "one.ldp", "--topology", "contacts.txt"]],
])("scel %j warns of a doubtful topology once, beside its JSON", async (args) => {
  const { status, stdout, stderr } = await scel([...args, "--json"], folder(FILES));
  expect(stderr).toMatch(CONTACTS);
  expect([status, typeof JSON.parse(stdout)]).toEqual([0, "object"]);
});

test("scel serve warns of its topology, and a client of its own long integers", async () => {
  const flags = ["--topology", "contacts.txt", "--admin", "127.0.0.1:0"];
  const served = await serve("service.ts", flags, { cwd: folder(FILES) });
  await expect.poll(() => `${served.lines.find((line) => line.startsWith("warning"))}\n`).toMatch(CONTACTS);
  const { status, stderr } = await scel(["put", `["serial", ${LONG}]`, "--to", "1", "--admin", served.admin]);
  expect([status, stderr]).toEqual([0, expect.stringContaining(`warning: tuple:1:12: ${LONG}`)]);
});
