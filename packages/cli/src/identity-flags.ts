import type { RuntimeOptions, TrustOptions } from "scel";
import { readAuthority, readCredential } from "#trust";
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

function linesOf(path: string): string[] {
  const lines = readText(path).split(/\r\n?|\n/);
  return lines.map((line) => line.trim()).filter((line) => line !== "");
}

/** Names may also share a line, as in a table, and `#` begins a comment. */
function namesIn(path: string): string[] {
  return linesOf(path).flatMap((line) => line.replace(/#.*/, "").match(/[^\s,;"']+/g) ?? []);
}

/** It is checked here, so that an error names the file. */
function keyIn(path: string, check: (text: string, place: string) => unknown): string {
  const text = readText(path);
  check(text, path);
  return text;
}

/** Reads the secret, or the files that say whom to trust. */
export function trustFrom({ credential, authority, revoked, secretFile }: IdentityFlags): TrustOptions {
  const secret = process.env.SCEL_SECRET || undefined;
  if (secret !== undefined && secretFile !== undefined)
    throw new UsageError("give SCEL_SECRET or --secret-file, not both");
  return {
    secret: optional(secretFile, linesOf) ?? secret,
    credential: optional(credential, (path) => keyIn(path, readCredential)),
    authorities: authority?.map((path) => keyIn(path, readAuthority)),
    revoked: optional(revoked, namesIn),
  };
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
