import type { Runtime } from "scel";
import { readText } from "../files.ts";
import { duration, optional } from "../flags.ts";
import type { Output } from "../output.ts";
import { startRuntime } from "../start-runtime.ts";

export interface PeerFlags {
  readonly peer?: readonly string[];
  readonly sessionTimeout?: string;
  readonly ca?: string;
}

/** A runtime that has dialled each `--peer`. */
export function joinPeers({ peer: peers, sessionTimeout = "10s", ca }: PeerFlags, output: Output): Promise<Runtime> {
  const timeout = duration("--session-timeout", sessionTimeout);
  return startRuntime(
    { peers, remoteEdits: false, sessionTimeout: timeout, tls: { ca: optional(ca, readText) } },
    output,
  );
}
