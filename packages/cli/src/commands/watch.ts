import { once } from "node:events";
import { describeEvent, formatMoment } from "#admin";
import type { PublicEvent } from "#inspection";
import { AdminClient } from "../admin-client.ts";
import { count } from "../flags.ts";
import { interruption } from "../interruption.ts";
import { warnOfLongIntegers } from "../long-integers.ts";
import type { Output } from "../output.ts";

interface Flags {
  readonly admin: string;
  readonly where?: string;
  readonly types?: string;
  readonly count?: string;
}

export async function watch(template: string | undefined, flags: Flags, output: Output): Promise<void> {
  const { admin, where, types } = flags;
  warnOfLongIntegers({ template, where });
  let left = flags.count === undefined ? Infinity : count("--count", flags.count, 1);
  const reason = await new Promise<string | undefined>((resolve, reject) => {
    const end = (): void => resolve(undefined);
    const message = (text: string): void => {
      if (left-- <= 0) return;
      const event: PublicEvent = JSON.parse(text);
      const line = `${formatMoment(event.time).padStart(12)}  ${event.type.padEnd(9)}  ${describeEvent(event)}`;
      output.line(event, line.replaceAll("\n", "\\n"));
      if (left === 0) end();
    };
    const open = (): void => output.complain(["Watching. Ctrl-C ends it."]);
    new AdminClient(admin).follow("events", { where, types, template }, { open, message }).then(resolve, reject);
    void once(interruption(), "abort").then(end);
    // A reader such as `head` has had enough.
    process.stdout.once("error", end);
  });
  if (reason !== undefined) throw new Error(`the stream has ended: ${reason}`);
}
