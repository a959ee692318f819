import { createRuntime, type Runtime, type RuntimeOptions } from "scel";
import { explainFailure, UsageError } from "./failure.ts";
import type { Output } from "./output.ts";

/** A runtime with the secret of SCEL_SECRET. Whatever prevents its start is the fault of a flag or of that. */
export function startRuntime(options: RuntimeOptions, output: Output): Promise<Runtime> {
  return createRuntime({
    ...options,
    secret: process.env.SCEL_SECRET || undefined,
    onError: (error) => output.complain([`error: ${explainFailure(error).message}`]),
  }).catch((error: Error) => {
    throw new UsageError(error.message);
  });
}
