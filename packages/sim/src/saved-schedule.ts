import {
  checker,
  describe,
  fileComplaint,
  type Infer,
  InvalidValueError,
  LOOSE_LIMITS,
  messageOf,
  readTextFile,
  schema as s,
  toPath,
} from "#base";
import { decodeValue, encodeValue, snapshot } from "#knowledge";
import { copyOf } from "./params.ts";
import { ScenarioError } from "./scenario.ts";

const VERSION = 1;
const MOST_BYTES = 256 * 1024 * 1024;
const time = s.between(0, Number.MAX_VALUE);

const SCHEDULE = s.record({
  type: s.oneOf("schedule"),
  version: s.oneOf(VERSION),
  failure: s.record({ kind: s.oneOf("invariant", "threw", "goal"), name: s.text }),
  seed: s.number,
  until: time,
  spread: s.flag,
  crashes: s.count,
  partitions: s.count,
  /** What replaced the scenario's own. Values are encoded as on the wire. */
  params: s.mapOf(s.anything),
  world: s.mapOf(s.anything),
  /** The moves of each instant, by their labels. */
  steps: s.list(s.record({ time, order: s.list(s.text) })),
  /** For each frame that did not arrive once and with the least latency, the delay of each copy. */
  delays: s.mapOf(s.list(time, 2)),
});

/** A schedule that `verify` has found, as plain data. It names the run that it belongs to, but for the scenario. */
export interface SavedSchedule {
  readonly type: "schedule";
  readonly version: 1;
  readonly failure: { readonly kind: "invariant" | "threw" | "goal"; readonly name: string };
  readonly seed: number;
  readonly until: number;
  readonly spread: boolean;
  readonly crashes: number;
  readonly partitions: number;
  readonly params: { readonly [name: string]: unknown };
  readonly world: { readonly [name: string]: unknown };
  readonly steps: readonly { readonly time: number; readonly order: readonly string[] }[];
  readonly delays: { readonly [frame: string]: readonly number[] };
}

export const SCHEDULE_HEAD = { type: "schedule", version: VERSION } as const;

const checkShape: (input: unknown) => Infer<typeof SCHEDULE> = checker(SCHEDULE, "schedule");

/** The fields that are values, as JSON. Whoever replays the schedule must pass any other again. */
export function encodeFields(fields: object): Record<string, unknown> {
  const encoded = Object.entries(fields).flatMap(([name, value]) => {
    try {
      return value === undefined ? [] : [[name, encodeValue(snapshot(value, name, LOOSE_LIMITS))]];
    } catch (error) {
      if (error instanceof InvalidValueError) return [];
      throw error;
    }
  });
  return Object.fromEntries(encoded);
}

/** A copy of each, since a scenario may change its parameters and a decoded value is frozen. */
export function decodeFields(fields: object): Record<string, unknown> {
  const entries = Object.entries(fields);
  return Object.fromEntries(entries.map(([name, json]) => [name, copyOf(decodeValue(json, LOOSE_LIMITS))]));
}

function parse(path: string): unknown {
  let text: string;
  try {
    text = readTextFile(path, MOST_BYTES);
  } catch (error) {
    throw new ScenarioError(`cannot read the schedule ${path}: ${fileComplaint(error)}`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new ScenarioError(`${path} is no schedule, since it is not JSON: ${messageOf(error)}`);
  }
}

/** Reads and checks a user's schedule, which is a file or the schedule itself. */
export function toSavedSchedule(source: SavedSchedule | string | URL): SavedSchedule {
  const path = typeof source === "string" || source instanceof URL ? toPath(source, "schedule") : undefined;
  const input = path === undefined ? source : parse(path);
  const name = path ?? "the option schedule";
  const { type, version } = Object(input) as Partial<SavedSchedule>;
  if (type !== "schedule")
    throw new ScenarioError(`${name} is no schedule; scel verify saves one when it finds a failure`);
  if (version !== VERSION)
    throw new ScenarioError(
      `${name} has format version ${describe(version)}, and this release reads version ${VERSION}`,
    );
  try {
    const schedule = checkShape(input);
    for (const fields of [schedule.params, schedule.world]) decodeFields(fields);
    return schedule;
  } catch (error) {
    throw new ScenarioError(`${name} is damaged: ${messageOf(error)}`);
  }
}

/** JSON with a line for each key, instant and frame, so that a person can read it and git can compare it. */
export function formatSchedule({ steps, delays, ...head }: SavedSchedule): string {
  const entries = (fields: object): string[] =>
    Object.entries(fields).map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`);
  const indented = (lines: readonly string[]): string => (lines.length > 0 ? `\n    ${lines.join(",\n    ")}\n  ` : "");
  const instants = indented(steps.map((instant) => JSON.stringify(instant)));
  return `{\n  ${[...entries(head), `"steps": [${instants}]`, `"delays": {${indented(entries(delays))}}`].join(",\n  ")}\n}\n`;
}
