import { createRuntime, type Runtime, type RuntimeOptions } from "scel";
import { explainFailure, UsageError } from "./failure.ts";
import type { Output } from "./output.ts";

/** Whatever prevents a runtime's start is the fault of a flag or of the environment. Errors go to its logger, if any. */
export function startRuntime(options: RuntimeOptions, output: Output): Promise<Runtime> {
  const onError = (error: Error): void => output.complain([`error: ${explainFailure(error).message}`]);
  return createRuntime(options.logger === undefined ? { ...options, onError } : options).catch((error: Error) => {
    throw new UsageError(error.message);
  });
}
