import { decodeChanges, type Entry, type Head, streamDamaged } from "./entry.ts";
import { Records } from "./records.ts";
import type { Stream } from "./stream.ts";

const IN_FLIGHT = 32;
/** Reading a message takes about as long as reading this many more bytes, so many small ones are compacted too. */
const MESSAGE_COST = 2048;

export const costOf = ({ body }: Entry): number => MESSAGE_COST + body.length;

/** What a stream holds up to one message. */
export interface Replayed {
  readonly records: Records;
  /** Of all the messages that had to be read. */
  readonly cost: number;
}

/**
 * Reads the records as of the message `last`. It gives undefined if a holder has compacted the stream meanwhile. Each
 * message is asked of the stream's leader, since a consumer may be placed on a server that is behind, or down.
 */
export async function replay(stream: Stream, last: Head): Promise<Replayed | undefined> {
  const records = new Records();
  let cost = 0;
  let parts: Uint8Array[] = [];
  let holder: string | undefined;
  for (let from = last.base; from <= last.seq; from += IN_FLIGHT) {
    const length = Math.min(IN_FLIGHT, last.seq + 1 - from);
    const entries = await Promise.all(Array.from({ length }, (_, i) => stream.at(from + i)));
    for (const [i, entry] of entries.entries()) {
      if (entry === undefined) {
        if ((await stream.last())?.head.seq !== last.seq) return undefined;
        throw streamDamaged(stream.name, `message ${from + i} is missing`);
      }
      const { head, body } = entry;
      if (head.store !== last.store || (head.kind !== "claim" && head.holder !== (holder ?? head.holder)))
        throw streamDamaged(stream.name, `message ${head.seq} is not from the runtime that held it then`);
      holder = head.holder;
      cost += costOf(entry);
      parts.push(body);
      if (head.kind === "commit") records.apply(decodeChanges(parts));
      // A claim drops the parts of a commit that the holder before it did not finish.
      if (head.kind !== "part") parts = [];
    }
  }
  return { records, cost };
}
