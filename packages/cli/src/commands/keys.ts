import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encodeValue, formatValue, parseValue, type Value } from "#knowledge";
import { type Credential, createAuthority, issueAt, kindOfKey, readAuthority, readCredential } from "#trust";
import { asUsage, UsageError } from "../failure.ts";
import { readText, withFile } from "../files.ts";
import { assignments, duration, optional } from "../flags.ts";
import type { Output } from "../output.ts";

interface IssueFlags {
  readonly authority: string;
  readonly name: string;
  readonly ids?: readonly string[];
  readonly attribute?: readonly string[];
  readonly free?: readonly string[];
  readonly admin?: boolean;
  readonly expires?: string;
  readonly out: string;
}

/** The file is never readable by others, and a runtime that follows it never sees half of it. */
function writePrivate(path: string, text: string): void {
  const draft = `${path}.${process.pid}.new`;
  withFile(`write ${path}`, () => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(draft, text, { mode: 0o600, flag: "wx" });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

export function authority({ out }: { readonly out: string }, output: Output): void {
  const paths = { privateKey: join(out, "authority.key"), publicKey: join(out, "authority.pub") };
  const taken = Object.values(paths).find(existsSync);
  if (taken !== undefined) throw new UsageError(`${taken} is there already; give a new authority another folder`);
  const { privateKey, publicKey } = createAuthority();
  writePrivate(paths.privateKey, privateKey);
  withFile(`write ${paths.publicKey}`, () => writeFileSync(paths.publicKey, publicKey, { flag: "wx" }));
  output.result(paths, () => [
    `${paths.privateKey} issues credentials. Keep it off the runtimes' machines.`,
    `${paths.publicKey} is for every runtime's --authority.`,
  ]);
}

function listOf(texts: readonly string[] = []): string[] {
  return texts.flatMap((text) => text.split(",").map((item) => item.trim())).filter((item) => item !== "");
}

/** A literal, or else the text as it stands. */
function toValue(text: string): Value {
  if (/^\s*(?:[[{"']|(?:true|false|null|-?(?:0|[1-9]\d{0,14})(?:\.\d+)?)\s*$)/.test(text))
    return parseValue(text, { source: "--attribute" });
  return text;
}

function describe({ name, serial, rights, expires, authority }: Credential, output: Output): void {
  const { ids, free, admin } = rights;
  const fixed = Object.entries(rights.fixed) as [string, Value][];
  const attributes = Object.fromEntries(fixed.map(([key, value]) => [key, encodeValue(value)]));
  const end = expires < Infinity ? new Date(expires).toISOString() : null;
  const rows = {
    name,
    serial,
    ids: ids.join(", "),
    attributes: fixed.map(([key, value]) => `${key} = ${formatValue(value)}`).join(", "),
    free: free.join(", "),
    admin: admin ? "yes" : "no",
    expires: end === null ? "never" : `${end}${expires <= Date.now() ? ", which has passed" : ""}`,
    authority,
  };
  output.result({ name, serial, ids, attributes, free, admin, expires: end, authority }, () =>
    Object.entries(rows).map(([label, text]) => `${label.padEnd(12)}${text || "none"}`),
  );
}

export function issue(flags: IssueFlags, output: Output): void {
  const { name, admin, out } = flags;
  if (existsSync(out) && kindOfKey(readText(out)) !== "credential")
    throw new UsageError(`${out} is there already, and is no credential`);
  const terms = {
    name,
    admin,
    ids: listOf(flags.ids),
    free: listOf(flags.free),
    attributes: Object.fromEntries(
      assignments("--attribute", flags.attribute ?? []).map(([key, text]) => [key, toValue(text)]),
    ),
    expires: optional(flags.expires, (text) => (text === "never" ? Infinity : lifeOf(text))),
  };
  const key = readText(flags.authority);
  const text = asUsage(() => issueAt(Date.now(), key, terms, flags.authority));
  writePrivate(out, text);
  describe(readCredential(text, out).credential, output);
}

/** Elsewhere a bare number is milliseconds, which nobody means here. */
function lifeOf(text: string): number {
  if (/^\s*[\d.]+\s*$/.test(text)) throw new UsageError(`--expires needs a unit, as in ${text.trim()}d`);
  if (!/^\s*[\d._]+\s*(?:ms|s|m|min|h|d)\s*$/i.test(text))
    throw new UsageError(`--expires must be a time such as 12h or 365d, or never, not ${JSON.stringify(text)}`);
  return duration("--expires", text);
}

export function show(file: string, output: Output): void {
  const text = readText(file);
  if (kindOfKey(text) === "authority") {
    const key = readAuthority(text, file);
    output.result({ authority: key }, () => [`authority   ${key}`]);
  } else describe(readCredential(text, file).credential, output);
}
