import { encodeChanges, otherLane } from "./entry.ts";
import type { Records } from "./records.ts";
import type { Stream } from "./stream.ts";
import { NOTHING, type StreamWriter } from "./stream-writer.ts";

/** A stream is compacted when it costs this many times its records, and this much more. */
const MOST_GROWTH = 3;
const SLACK = 2 ** 20;

/**
 * Keeps a stream in proportion to its records. It moves the holder to the stream's other subject, and writes all records
 * again, in slices between the holder's commits. Every record has then been written or changed since the move, so the
 * messages on the subject before are dropped. A compaction that is cut short has changed no record.
 */
export class Compactor {
  readonly #stream: Stream;
  readonly #writer: StreamWriter;
  readonly #records: Records;
  /** The part of the writer's cost that lies before the stream's base. */
  #dropped = 0;
  /** What a character of the records cost in the last compaction. Wide characters and short messages raise it. */
  #width = 1;
  #isRunning = false;

  constructor(stream: Stream, writer: StreamWriter, records: Records) {
    this.#stream = stream;
    this.#writer = writer;
    this.#records = records;
  }

  /** Begins a compaction if one is due. */
  consider(): void {
    const allowed = MOST_GROWTH * this.#width * this.#records.length + SLACK;
    if (this.#isRunning || this.#writer.cost - this.#dropped <= allowed) return;
    this.#isRunning = true;
    const end = (): void => {
      this.#isRunning = false;
    };
    // The writer fails only for good, and tells of that itself.
    this.#compact().then(end, end);
  }

  async #compact(): Promise<void> {
    const writer = this.#writer;
    const { base, cost, keys } = await writer.inTurn(async () => {
      await writer.commit(NOTHING, { lane: otherLane(writer.head) });
      return { base: writer.head.seq, cost: writer.cost, keys: [...this.#records.texts.keys()].reverse() };
    });
    const written = { characters: 1, cost: 1 };
    while (keys.length > 0) await writer.inTurn(() => this.#rewriteSome(keys, written));
    await writer.inTurn(() => writer.commit(NOTHING, { kind: "rollup", base }));
    this.#dropped = cost;
    if (written.characters > SLACK / MOST_GROWTH) this.#width = written.cost / written.characters;
  }

  async #rewriteSome(keys: string[], written: { characters: number; cost: number }): Promise<void> {
    const slice = new Map<string, string>();
    const room = 0.9 * this.#stream.longestBody;
    let length = 0;
    for (let key = keys.pop(); key !== undefined; key = length < room ? keys.pop() : undefined) {
      const text = this.#records.texts.get(key);
      if (text === undefined) continue;
      slice.set(key, text);
      length += key.length + text.length;
    }
    const before = this.#writer.cost;
    await this.#writer.commit(encodeChanges(slice));
    written.characters += length;
    written.cost += this.#writer.cost - before;
  }
}
