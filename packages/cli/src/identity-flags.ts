import type { RuntimeOptions } from "scel";
import { readText } from "./files.ts";
import { optional } from "./flags.ts";

export interface IdentityFlags {
  readonly cert?: string;
  readonly key?: string;
  readonly ca?: string;
  readonly natsLogin?: string;
}

/** Reads the files that the flags name. */
export function identityFrom(flags: IdentityFlags): Pick<RuntimeOptions, "tls" | "natsLogin"> {
  const paths = [flags.cert, flags.key, flags.ca, flags.natsLogin];
  const [cert, key, ca, natsLogin] = paths.map((path) => optional(path, readText));
  return { tls: { cert, key, ca }, natsLogin };
}
