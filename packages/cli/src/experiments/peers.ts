import { createRuntime, type Runtime } from "scel";
import { explainFailure, UsageError } from "../failure.ts";
import { readText } from "../files.ts";
import { duration, optional } from "../flags.ts";
import type { Output } from "../output.ts";

export interface PeerFlags {
  readonly peer?: readonly string[];
  readonly sessionTimeout?: string;
  readonly ca?: string;
}

/** A runtime that has dialled each `--peer`. */
export function joinPeers({ peer: peers, sessionTimeout = "10s", ca }: PeerFlags, output: Output): Promise<Runtime> {
  return createRuntime({
    peers,
    secret: process.env.SCEL_SECRET || undefined,
    remoteEdits: false,
    sessionTimeout: duration("--session-timeout", sessionTimeout),
    tls: { ca: optional(ca, readText) },
    onError: (error) => output.complain([`error: ${explainFailure(error).message}`]),
  }).catch((error: Error) => {
    throw new UsageError(error.message);
  });
}
