import { quote, suggest } from "#base";
import type { Refusal } from "./options.ts";
import { squash } from "./roles.ts";

/** The option `columns`: a name for every column, or the column for some roles. */
export type Columns<R extends string = string> =
  | { readonly kind: "listed"; readonly names: readonly string[] }
  | { readonly kind: "picked"; readonly picks: ReadonlyMap<R, string> };

export function parseColumns<R extends string>(text: string, roles: readonly R[], Refusal: Refusal): Columns<R> {
  const items = text.split(",").map((item) => item.trim());
  if (!text.includes("=")) return { kind: "listed", names: items };
  const picks = items.map((item): [R, string] => {
    const [, word = item, name = ""] = /^([^=]*)=(.*)$/s.exec(item) ?? [];
    const role = roles.find((each) => each === word.trim().toLowerCase());
    if (role === undefined) throw new Refusal(`--columns has no role ${quote(word)}${suggest(word, roles)}`);
    if (name.trim() === "") throw new Refusal(`--columns gives no column for ${role}; write ${role}=NAME`);
    return [role, name.trim()];
  });
  return { kind: "picked", picks: new Map(picks) };
}

/** The column with this name, as it is written or else loosely. -1 if there is none. */
export function findName(names: readonly string[], wanted: string): number {
  const loose = squash(wanted);
  return names.includes(wanted) || loose === "" ? names.indexOf(wanted) : names.map(squash).indexOf(loose);
}

/** The column, counted from 0, that each pick means among the names of a file. */
export function pickColumns<R extends string>(
  picks: ReadonlyMap<R, string>,
  names: readonly string[],
  file: string,
  Refusal: Refusal,
): { readonly [Role in R]?: number } {
  const columns = [...picks].map(([role, wanted]) => {
    const named = findName(names, wanted);
    const column = named < 0 && /^\d+$/.test(wanted) ? Number(wanted) - 1 : named;
    if (column >= 0 && column < names.length) return [role, column];
    const advice = suggest(wanted, names.filter(Boolean)) || `; count them from 1 to ${names.length}`;
    throw new Refusal(`${file} has no column ${quote(wanted)} for ${role}${advice}`);
  });
  return Object.fromEntries(columns);
}
