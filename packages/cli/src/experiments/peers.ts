import type { Runtime } from "scel";
import { duration } from "../flags.ts";
import { type IdentityFlags, identityFrom } from "../identity-flags.ts";
import type { Output } from "../output.ts";
import { startRuntime } from "../start-runtime.ts";

export interface PeerFlags extends IdentityFlags {
  readonly peer?: readonly string[];
  readonly sessionTimeout?: string;
}

/** A runtime that has dialled each `--peer`. */
export function joinPeers(flags: PeerFlags, output: Output): Promise<Runtime> {
  const sessionTimeout = duration("--session-timeout", flags.sessionTimeout ?? "10s");
  return startRuntime({ peers: flags.peer, remoteEdits: false, sessionTimeout, ...identityFrom(flags) }, output);
}
