import type { Job, Outcome } from "./job.ts";

export interface JobRequest {
  /** The job's scenario, as an index into the modules that the runner was given. */
  readonly module: number;
  readonly job: Job;
}

/** Makes one run at a time. */
export interface Runner {
  /** Rejects only if the signal aborts, or if the runner cannot make any run. */
  run(order: JobRequest, signal: AbortSignal): Promise<Outcome>;
  close(): Promise<void>;
}
