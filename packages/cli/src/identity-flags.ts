import { existsSync } from "node:fs";
import type { RuntimeOptions, TrustOptions } from "scel";
import { NAME, readAuthority, readCredential } from "#trust";
import { UsageError } from "./failure.ts";
import { readText } from "./files.ts";
import { optional } from "./flags.ts";

export interface IdentityFlags {
  readonly cert?: string;
  readonly key?: string;
  readonly ca?: string;
  readonly natsLogin?: string;
  readonly credential?: string;
  readonly authority?: readonly string[];
  readonly revoked?: string;
  readonly secretFile?: string;
}

export interface TrustFiles {
  readonly paths: readonly string[];
  read(): TrustOptions;
}

function linesOf(path: string): string[] {
  const lines = readText(path).split(/\r\n?|\n/);
  return lines.map((line) => line.trim()).filter((line) => line !== "");
}

/** Names may also share a line, as in a table, and `#` begins a comment. */
function namesIn(path: string): string[] {
  const names = linesOf(path).flatMap((line) => line.replace(/#.*/, "").match(/[^\s,;"']+/g) ?? []);
  const bad = names.findIndex((name) => !NAME.test(name));
  if (bad >= 0) throw new UsageError(`entry ${bad + 1} of ${path} is no name or serial, as scel keys show gives them`);
  return names;
}

// Keys are checked here too, so that an error names the file.

function credentialIn(path: string): string {
  const text = readText(path);
  readCredential(text, path);
  return text;
}

function authoritiesIn(path: string): string[] {
  const keys = readText(path)
    .trim()
    .split(/(?=scel-authority-)/);
  for (const key of keys) readAuthority(key, path);
  return keys;
}

/** What stands for the file may be the secret itself, by mistake, so no error repeats it. */
function secretsIn(path: string): string[] {
  if (path !== "-" && !existsSync(path)) throw new UsageError("the file that --secret-file names is not there");
  return linesOf(path);
}

/** For each option of a runtime's trust that has files: their paths, and the way to read them. */
export function trustFiles({ credential, authority, revoked, secretFile }: IdentityFlags): TrustFiles[] {
  const one = (path: string | undefined, read: (path: string) => TrustOptions): TrustFiles[] =>
    path === undefined ? [] : [{ paths: [path], read: () => read(path) }];
  return [
    ...one(secretFile, (path) => ({ secret: secretsIn(path) })),
    ...one(revoked, (path) => ({ revoked: namesIn(path) })),
    ...(authority ? [{ paths: authority, read: () => ({ authorities: authority.flatMap(authoritiesIn) }) }] : []),
    ...one(credential, (path) => ({ credential: credentialIn(path) })),
  ];
}

function trustFrom(flags: IdentityFlags): TrustOptions {
  const secret = process.env.SCEL_SECRET || undefined;
  if (secret !== undefined && flags.secretFile !== undefined)
    throw new UsageError("give SCEL_SECRET or --secret-file, not both");
  return Object.assign({ secret }, ...trustFiles(flags).map(({ read }) => read()));
}

/** Reads the files for TLS and for the login at NATS. */
export function accessFrom(flags: IdentityFlags): Pick<RuntimeOptions, "tls" | "natsLogin"> {
  const paths = [flags.cert, flags.key, flags.ca, flags.natsLogin];
  const [cert, key, ca, natsLogin] = paths.map((path) => optional(path, readText));
  return { tls: { cert, key, ca }, natsLogin };
}

/** Reads the files that the flags name. */
export function identityFrom(flags: IdentityFlags): Pick<RuntimeOptions, "tls" | "natsLogin"> & TrustOptions {
  return { ...accessFrom(flags), ...trustFrom(flags) };
}
