import { type Finding, type Program, parseProgram } from "scel/agapia";
import { ParseError } from "#base";
import { readText } from "../files.ts";
import { describeFinding } from "../finding.ts";
import type { Output } from "../output.ts";
import { block, columns, plain } from "../terminal-text.ts";

const MOST_FINDINGS = 40;

export function loadProgram(file: string): Program {
  return parseProgram(readText(file), { source: file });
}

/** Each finding with its place and its borders. Errors come last, where a terminal still shows them. */
export function describeFindings(file: string, findings: readonly Finding[]): string[] {
  const errors = findings.filter(({ flag }) => flag === "err").slice(0, MOST_FINDINGS);
  const shown = [...findings.filter(({ flag }) => flag !== "err").slice(0, MOST_FINDINGS - errors.length), ...errors];
  const lines = shown.flatMap((finding) => [
    ...describeFinding(file, finding.flag, finding),
    ...columns(Object.entries(finding.borders ?? {})),
  ]);
  const hidden = findings.length - shown.length;
  return hidden > 0 ? [...lines, `and ${hidden} more, which scel agapia check --json lists`] : lines;
}

function reportSyntax(file: string, { line, column, reason: message, excerpt }: ParseError, output: Output): void {
  const finding: Finding = { flag: "err", line, column, message, excerpt };
  output.complain(describeFinding(file, "error", finding));
  output.result({ file, flag: "err", type: null, findings: [finding], definitions: [] }, () => [`${file}: 1 error`]);
  process.exitCode = 1;
}

function reportTypes(file: string, program: Program, output: Output): void {
  const { name, flag, type, findings } = program;
  const definitions = program.definitions();
  output.result({ file, flag, type, findings, definitions }, () => [
    `${file}: ${name} is ${flag}${flag === "err" ? "" : `, of type ${type}`}`,
    ...block(
      "Definitions",
      columns(definitions.map((each) => [each.name, each.flag, each.flag === "err" ? "" : each.type])),
    ),
    ...block("Findings", describeFindings(file, findings)),
  ]);
  if (flag === "err") process.exitCode = 1;
}

/** A syntax error is bad input to the other commands, but here it is what was asked about, and fails the check. */
export function check(file: string, output: Output): void {
  try {
    reportTypes(file, loadProgram(file), output);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    reportSyntax(file, error, output);
  }
}

export function dual(file: string, flags: { readonly json?: boolean }, output: Output): void {
  const program = loadProgram(file).dual();
  const { flag, type } = program;
  // The text is meant to be saved and run, so its blanks must not be printed as escapes.
  const text = String(program)
    .replace(/\r\n?|[\f\v]/g, "\n")
    .replace(/\n?$/, "\n");
  if (flags.json) output.result({ file, flag, type, program: String(program) }, () => []);
  else output.write(text.split("\t").map(plain).join("\t"));
}
