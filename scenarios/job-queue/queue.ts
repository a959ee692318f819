import type { Runtime } from "scel";

/** Holds the jobs and their results on disk. It needs no agent: the others come to it. */
export default function queue(runtime: Runtime): void {
  runtime.component({ id: "queue", durable: true });
}
