import { type Program, ProgramError, type RunOptions, type Scenario, type Variables } from "scel/agapia";
import { toBorder } from "#agapia";
import { LimitError } from "#base";
import { createSimulation, formatNumber, formatTime } from "#sim";
import { renderReport } from "../agapia/report.ts";
import { sheetOf } from "../agapia/sheet.ts";
import { drawText } from "../agapia/text.ts";
import { asUsage, UsageError } from "../failure.ts";
import { readValue } from "../files.ts";
import { count, optional, wholeNumber } from "../flags.ts";
import type { Output } from "../output.ts";
import { OutputFiles } from "../output-files.ts";
import { formatCount } from "../terminal-text.ts";
import { describeFindings, loadProgram } from "./agapia.ts";

interface Flags {
  readonly north?: string;
  readonly west?: string;
  readonly seed?: string;
  readonly ensemble?: boolean;
  readonly maxCells?: string;
  readonly maxSteps?: string;
  readonly show?: string;
  readonly report?: string;
}

function border(flag: string, given: string): Variables[] {
  const { value } = readValue(flag, given);
  return asUsage(() => toBorder(value, flag));
}

/** `time` is the virtual time that a run on an ensemble took. */
async function execute(program: Program, options: RunOptions, ensemble = false): Promise<Scenario & { time?: number }> {
  if (!ensemble) return program.run(options);
  const sim = createSimulation();
  try {
    return { ...(await sim.run(program.runOn(sim.component({ id: "conductor" }), options))), time: sim.now };
  } finally {
    await sim.close();
  }
}

/** Input that does not fit is bad usage, and a run that reaches a limit is a failed run. */
function regraded(error: unknown): never {
  if (error instanceof ProgramError && error.fault === "input") throw new UsageError(error.message, { cause: error });
  if (!(error instanceof LimitError)) throw error;
  throw new Error(error.message.replace(/\(max(Cells|Steps)\)$/, (_, what: string) => `(--max-${what.toLowerCase()})`));
}

export async function run(file: string, flags: Flags, output: Output): Promise<void> {
  const options = {
    north: optional(flags.north, (text) => border("--north", text)),
    west: optional(flags.west, (text) => border("--west", text)),
    seed: wholeNumber("--seed", flags.seed ?? "1"),
    maxCells: optional(flags.maxCells, (text) => count("--max-cells", text, 0)),
    maxSteps: optional(flags.maxSteps, (text) => count("--max-steps", text, 0)),
    keep: count("--show", flags.show ?? "500", 0),
  };
  const program = loadProgram(file);
  const { name, flag, type, findings } = program;
  if (flag === "err") {
    output.complain(
      describeFindings(
        file,
        findings.filter((finding) => finding.flag === "err"),
      ),
    );
    throw new Error(`${file}: ${name} is flagged err, and cannot run`);
  }
  const files = new OutputFiles({ report: flags.report }, [file, flags.north, flags.west]);
  const scenario = await execute(program, options, flags.ensemble).catch(regraded);

  const { east, south, cells, executions, processes, steps, time } = scenario;
  const sheet = sheetOf(cells);
  const facts = [
    `seed ${options.seed}`,
    formatCount(executions, "cell") +
      (cells.length < executions ? ` (the first ${formatNumber(cells.length)} are shown)` : ""),
    formatCount(processes, "process", "processes"),
    formatCount(steps, "step"),
    ...(time === undefined ? [] : [formatTime(time)]),
  ];
  files.write("report", () =>
    renderReport({ file, program, sheet, facts, borders: { north: options.north, west: options.west, east, south } }),
  );
  output.result({ file, flag, type, seed: options.seed, ...scenario, ...files.paths }, () => [
    ...drawText(sheet),
    `${file}: ${name} is ${flag}; ${facts.join(", ")}`,
    `east   ${JSON.stringify(east)}`,
    `south  ${JSON.stringify(south)}`,
    ...files.list({ report: "Report" }),
  ]);
}
