import type { Component } from "scel";
import {
  type Datum,
  type HostFunction,
  type PatternOptions,
  type PatternProgram,
  type PatternState,
  parsePatterns,
  patternState,
} from "scel/patterns";
import { createSimulation } from "scel/sim";
import { encodeValue, formatValue } from "#knowledge";
import { formatNumber } from "#sim";
import { UsageError } from "../failure.ts";
import { readText } from "../files.ts";
import { wholeNumber } from "../flags.ts";
import { loadModule } from "../load-module.ts";
import { columns, type Output } from "../output.ts";
import { readInit, type Values } from "../patterns-init.ts";
import { collectExamples, populate, runTicks } from "../patterns-run.ts";
import { reachFrom, type TopologyFlags } from "../topology-flags.ts";

interface Flags extends TopologyFlags {
  readonly ticks?: string;
  readonly init?: string;
  readonly nonlinear?: boolean;
  readonly snapshot?: boolean;
  readonly functions?: string;
  readonly seed?: string;
  readonly hopsPerTick?: string;
}

const MOST_ROWS = 20;
const WIDEST_CELL = 32;
const NO_VALUES: Values = new Map();

function atLeast(least: number, flag: string, text: string | undefined): number | undefined {
  const number = text === undefined ? undefined : wholeNumber(flag, text);
  if (number === undefined || number >= least) return number;
  throw new UsageError(`${flag} must be at least ${least}, not ${number}`);
}

async function hostFunctions(program: PatternProgram, file: string | undefined): Promise<PatternOptions["functions"]> {
  const exported = file === undefined ? {} : await loadModule<Record<string, HostFunction>, object>(file, (all) => all);
  const given = new Map<string, unknown>(Object.entries(exported));
  const isFunction = (value: unknown): value is HostFunction => typeof value === "function";
  return Object.fromEntries(
    program.functions.flatMap((name) => {
      const found = given.get(name);
      if (isFunction(found)) return [[name, found]];
      if (name === "random") return [];
      const remedy = file === undefined ? "pass a file that exports it with --functions" : `${file} does not export it`;
      throw new UsageError(`the program calls the host function "${name}"; ${remedy}`);
    }),
  );
}

function formatCell(value: Datum | undefined): string {
  const text = value === undefined ? "undefined" : formatValue(value);
  return text.length > WIDEST_CELL ? `${text.slice(0, WIDEST_CELL - 1)}…` : text;
}

function stateTable(
  { variables }: PatternProgram,
  nodes: readonly Component[],
  states: readonly PatternState[],
): string[] {
  if (variables.length === 0) return [];
  const rows = states.slice(0, MOST_ROWS).map((state, i) => {
    const values = new Map(Object.entries(state.variables));
    return [nodes[i]?.id ?? "", ...variables.map(({ name }) => formatCell(values.get(name)))];
  });
  const more =
    nodes.length > MOST_ROWS ? [`  and ${formatNumber(nodes.length - MOST_ROWS)} more, which --json lists`] : [];
  return ["", "State", ...columns([["node", ...variables.map(({ name }) => name)], ...rows]), ...more];
}

export async function patterns(file: string, flags: Flags, output: Output): Promise<void> {
  const seed = flags.seed === undefined ? undefined : wholeNumber("--seed", flags.seed);
  const ticks = atLeast(0, "--ticks", flags.ticks);
  const hopsPerTick = atLeast(1, "--hops-per-tick", flags.hopsPerTick);
  const program = parsePatterns(readText(file), { source: file });
  const sim = createSimulation({ seed, ...reachFrom(flags) });
  if (sim.topology === undefined)
    throw new UsageError("a program needs nodes to run on; pass one such as --topology grid:10x10");
  const init = flags.init === undefined ? () => NO_VALUES : readInit(flags.init, program, sim.topology);
  const functions = await hostFunctions(program, flags.functions);
  const { nonlinear, snapshot } = flags;
  const nodes = populate(sim, program, { functions, nonlinear, snapshot, hopsPerTick }, init);
  const examples = collectExamples(sim, program);
  const look = (): PatternState[] => nodes.flatMap((node) => patternState(node) ?? []);
  // Starts the agents, and stops short of their first tick.
  await sim.run(Promise.resolve());
  const run = await runTicks(sim, program, look, ticks);

  const states = look();
  const sum = (count: (state: PatternState) => number | undefined): number =>
    states.reduce((total, state) => total + (count(state) ?? 0), 0);
  const unset = program.variables.filter(({ name }) => !states.some(({ variables }) => Object.hasOwn(variables, name)));
  const warnings = [
    ...program.warnings.map(({ line, column, message }) => `${file}:${line}:${column}: ${message}`),
    ...unset.map(({ name, type }) => `no node has a ${type} for "${name}"; give it with --init, or in the topology`),
    ...(run.settled === false
      ? [`variables still change after ${run.ticks} ticks; set their number with --ticks`]
      : []),
  ];
  const statements = program.statements.map(({ line }, i) => ({
    line,
    matches: sum((state) => state.statements[i]?.matches),
    messages: sum((state) => state.statements[i]?.messages),
    examples: examples[i] ?? [],
  }));
  const [matches, messages] = [sum((state) => state.matches), sum((state) => state.messages)];
  const snapshots = snapshot && {
    taken: sum((state) => state.snapshots.taken),
    messages: sum((state) => state.snapshots.messages),
  };
  const state = Object.fromEntries(states.map(({ variables }, i) => [nodes[i]?.id, encodeValue(variables)]));
  if (warnings.length > 0) output.complain(warnings.map((warning) => `warning: ${warning}`));
  output.result({ nodes: nodes.length, ...run, matches, messages, snapshots, statements, state }, () => [
    `${file}: nodes ${formatNumber(nodes.length)}, ticks ${run.ticks}, matches ${formatNumber(matches)}, messages ${formatNumber(messages)}`,
    ...(snapshots
      ? [`Snapshots: ${formatNumber(snapshots.taken)}, for ${formatNumber(snapshots.messages)} more messages`]
      : []),
    "",
    "Statements",
    ...columns([
      ["line", "matches", "messages"],
      ...statements.map((each) => [each.line, each.matches, each.messages].map(formatNumber)),
    ]),
    ...statements.flatMap(({ line, examples }) =>
      examples.length === 0
        ? []
        : [
            "",
            `First matches at line ${line}`,
            ...columns(
              examples.map((slots) => [
                Object.entries(slots)
                  .map(([slot, id]) => `${slot} = ${id}`)
                  .join(", "),
              ]),
            ),
          ],
    ),
    ...stateTable(program, nodes, states),
  ]);
}
