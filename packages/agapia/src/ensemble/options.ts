import type { ComponentSpec, WaitOptions } from "scel";
import type { RunOptions } from "../scenario.ts";

/** How the components for a run's processes are made. */
export interface SiteOptions {
  /** More for the component of each process, such as its policy. It always has the attributes `run` and `process`. */
  readonly component?: ((process: number) => Omit<ComponentSpec, "id" | "durable">) | undefined;
}

/** `timeout` bounds each wait for a site or a process, and not the whole run. */
export interface EnsembleOptions extends RunOptions, SiteOptions, WaitOptions {
  /** Process N is the component `NAME/N`. No other run, even a lingering one, may have it. The default is fresh. */
  readonly name?: string | undefined;
  /** The ids of components that run the program's `site()`, which get the processes in turn. The default is here. */
  readonly sites?: readonly string[] | undefined;
  /** Leaves the components in the ensemble after a run that succeeds, with their last spatial data. */
  readonly linger?: boolean | undefined;
}
