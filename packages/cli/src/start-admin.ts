import type { AdminOptions } from "scel/admin";
import { messageOf } from "#base";
import { UsageError } from "./failure.ts";

/** Serves on the address of `--admin`. Whatever prevents that is the fault of the flag or of SCEL_TOKEN. */
export function startAdmin<T>(listen: string, serve: (options: AdminOptions) => Promise<T>): Promise<T> {
  return serve({ listen, token: process.env.SCEL_TOKEN || undefined }).catch((error: unknown) => {
    throw new UsageError(messageOf(error));
  });
}
