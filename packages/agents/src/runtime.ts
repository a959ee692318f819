import { checkFunction, checkOptions } from "#knowledge";
import { RealClock, realRandomness } from "#ports";
import { Ensemble } from "./ensemble/ensemble.ts";
import type { ComponentError } from "./errors.ts";
import { EnsembleHost, type Host } from "./host.ts";
import { environmentFrom, HOST_OPTIONS, type HostOptions } from "./host-options.ts";

export interface RuntimeOptions extends HostOptions {
  /** Hears of agents and devices that throw with nobody awaiting them. The default prints to standard error. */
  readonly onError?: (error: ComponentError) => void;
}

/** Components on the wall clock. */
export interface Runtime extends Host {}

/** Prints the failure with the stack of its cause, which leads into the user's code. */
export function printFailure({ message, cause }: ComponentError): void {
  console.error(cause instanceof Error && cause.stack !== undefined ? `${message}\n${cause.stack}` : message);
}

/**
 * Starts a runtime.
 *
 * @example
 * const runtime = await createRuntime();
 * runtime.component({ id: "r1", attributes: { task: 1 }, agents: [seeker(60_000)] });
 */
export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  checkOptions(options, [...HOST_OPTIONS, "onError"], "createRuntime");
  const { onError = printFailure } = options;
  checkFunction(onError, "onError");
  return new EnsembleHost(
    new Ensemble({ ...environmentFrom(options, new RealClock()), randomness: realRandomness, onError }),
  );
}
