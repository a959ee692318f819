import { type ComponentItem, type ComponentPage, valueText } from "#admin";
import { AdminClient } from "../admin-client.ts";
import { count } from "../flags.ts";
import type { Output } from "../output.ts";
import { clip, columns, formatCount } from "../terminal-text.ts";

interface Flags {
  readonly admin: string;
  readonly where?: string;
  readonly limit?: string;
}

const PAGE = 5000;
const MOST_COLUMNS = 12;
const WIDEST_CELL = 40;
/** A table is for the eye, and --json has every digit. */
const DIGITS = 6;

function cell(json: unknown): string {
  return json === undefined ? "" : clip(valueText(json, DIGITS), WIDEST_CELL);
}

function table(items: readonly ComponentItem[]): string[] {
  const records = items.map(
    ({ attributes: { id: _, ...rest }, position }) => new Map(Object.entries({ position, ...rest })),
  );
  const names = [
    ...new Set(records.flatMap((record) => [...record.keys()].filter((name) => record.get(name) !== undefined))),
  ];
  const shown = names.slice(0, MOST_COLUMNS);
  const spread = items.some(({ runtime }) => runtime !== items[0]?.runtime);
  const rows = items.map(({ id, runtime }, i) => [
    id,
    ...(spread ? [runtime] : []),
    ...shown.map((name) => cell(records[i]?.get(name))),
  ]);
  const hidden = names.length - shown.length;
  return [
    ...columns([["id", ...(spread ? ["runtime"] : []), ...shown], ...rows]),
    ...(hidden > 0 ? [`  and ${hidden} more attributes, which --json lists`] : []),
  ];
}

/** Says which attributes of a predicate nobody has. It reads only as many pages as it takes to find them all. */
async function unknownAttributes(client: AdminClient, where: string): Promise<string[]> {
  const { attributeNamesOf, describeUnknownAttribute, parsePredicate } = await import("#knowledge");
  const names = [...new Set(attributeNamesOf(parsePredicate(where)))];
  const known = new Set<string>();
  let cursor: string | undefined;
  do {
    const page: ComponentPage | undefined = await client.ask("components", { limit: PAGE, cursor });
    if (page === undefined || page.missing !== undefined) return [];
    for (const { attributes } of page.items) for (const name of Object.keys(attributes)) known.add(name);
    cursor = page.next ?? undefined;
  } while (cursor !== undefined && !names.every((name) => known.has(name)));
  return known.size === 0 ? [] : names.flatMap((name) => describeUnknownAttribute(name, known) ?? []);
}

export async function ls({ admin, where, limit: given }: Flags, output: Output): Promise<void> {
  const limit = given === undefined ? Infinity : count("--limit", given, 1);
  const client = new AdminClient(admin);
  const items: ComponentItem[] = [];
  const absent = new Map<string, NonNullable<ComponentPage["missing"]>[number]>();
  let next: string | null = null;
  do {
    const room = Math.min(PAGE, limit - items.length);
    const page: ComponentPage | undefined = await client.ask("components", {
      where,
      limit: room,
      cursor: next ?? undefined,
    });
    items.push(...(page?.items ?? []));
    for (const each of page?.missing ?? []) absent.set(each.runtime, each);
    next = page?.next ?? null;
  } while (next !== null && items.length < limit);
  const missing = absent.size > 0 ? [...absent.values()] : undefined;
  if (missing !== undefined) output.complain(missing.map(({ reason }) => `warning: ${reason}`));
  if (where !== undefined && items.length === 0 && missing === undefined)
    for (const hint of await unknownAttributes(client, where)) output.complain([`warning: ${hint}`]);
  output.result({ items, next, missing }, () => [
    ...(items.length > 0 ? table(items) : []),
    `${formatCount(items.length, "component")}${next === null ? "" : ", and there are more"}`,
  ]);
}
