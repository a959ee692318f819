import { explain, parsePolicy } from "scel/policy";
import { checkPolicy, MOST_COMPARED, type RequestInput } from "#policy";
import { UsageError } from "../failure.ts";
import { readText, readValue } from "../files.ts";
import { describeFinding } from "../finding.ts";
import type { Output } from "../output.ts";
import { columns, formatCount } from "../terminal-text.ts";

export function check(file: string, output: Output): void {
  const report = checkPolicy(readText(file), { source: file });
  const { rules, errors, warnings, compared } = report;
  const caveat = compared ? "" : ` (past ${MOST_COMPARED} rules, each is checked alone and not against the others)`;
  const ok = errors.length === 0;
  if (!ok) output.complain(errors.flatMap((error) => describeFinding(file, "error", error)));
  output.result({ file, ok, ...report }, () => [
    ...warnings.flatMap((warning) => describeFinding(file, "warning", warning)),
    `${file}: ${ok ? `${formatCount(rules.length, "rule")}, ${formatCount(warnings.length, "warning")}${caveat}` : formatCount(errors.length, "error")}`,
  ]);
  if (!ok) process.exitCode = 1;
}

export function decide(file: string, request: string, output: Output): void {
  const policy = parsePolicy(readText(file), { source: file });
  const { source, value } = readValue("request", request);
  try {
    const { decision, rules } = explain(policy, value as RequestInput);
    const rows = rules.map(({ line, text, unknown }) => [
      `${file}:${line}`,
      text + (unknown ? "  (applies because its target is unknown)" : ""),
    ]);
    output.result({ decision, rules }, () => [decision, ...(rows.length > 0 ? columns(rows) : ["  no rule applies"])]);
  } catch (error) {
    throw error instanceof TypeError ? new UsageError(`${source}: ${error.message}`) : error;
  }
}
