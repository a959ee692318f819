import type { Datum, PatternProgram } from "scel/patterns";
import type { Topology } from "scel/sim";
import { describe, LOOSE_LIMITS, suggest } from "#base";
import { isObject, parseValue, type Value } from "#knowledge";
import { toDatum } from "#patterns";
import { UsageError } from "../failure.ts";
import { readText } from "../files.ts";

/** By name. Undefined leaves an attribute absent. */
export type Values = ReadonlyMap<string, Datum | undefined>;

const EVERY_NODE = "*";

function valuesOf(input: Value, { variables }: PatternProgram, place: string): Values {
  if (!isObject(input)) throw new UsageError(`${place} must be an object of variables, not ${describe(input)}`);
  return new Map(
    Object.entries(input).map(([name, given]) => {
      const variable = variables.find((each) => each.name === name);
      if (variable === undefined) {
        const names = variables.map((each) => each.name);
        throw new UsageError(`${place}: the program has no variable "${name}" to set${suggest(name, names)}`);
      }
      const { type, managed } = variable;
      const value = toDatum(given === null && type === "set" ? [] : given, type);
      if (value !== undefined || (given === null && !managed)) return [name, value];
      throw new UsageError(`${place}: "${name}" is a ${type}, and cannot be ${describe(given)}`);
    }),
  );
}

/** Reads `--init`, and returns the way to get each node's variables. Nodes that it does not name share one map. */
export function readInit(file: string, program: PatternProgram, { nodes }: Topology): (id: string) => Values {
  const input = parseValue(readText(file), { source: file, limits: { textBytes: LOOSE_LIMITS.textBytes } });
  if (!isObject(input))
    throw new UsageError(
      `${file} must be an object such as {"*": {"root": 0}, "7": {"root": 1}}, not ${describe(input)}`,
    );
  const ids = new Set(nodes.map(({ id }) => id));
  const given = new Map(
    Object.entries(input).map(([id, values]) => {
      if (id === EVERY_NODE || ids.has(id)) return [id, valuesOf(values, program, `${file}: "${id}"`)];
      throw new UsageError(`${file}: the topology has no node "${id}"; variables for every node go under "*"`);
    }),
  );
  const shared: Values = given.get(EVERY_NODE) ?? new Map();
  return (id) => (given.has(id) ? new Map([...shared, ...(given.get(id) ?? [])]) : shared);
}
