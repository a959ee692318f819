import { checker, type Infer, StoreError, schema as s } from "#base";
import { type Changes, damaged } from "#knowledge";

/** The version of how a stream holds a store. The records in it have a format of their own. */
export const STREAM_FORMAT = 1;

const HEAD = s.record({
  format: s.count,
  /** Random, and the same in all messages of one stream. */
  store: s.token,
  /** The message's place in the stream. */
  seq: s.count,
  /**
   * A `claim` begins a holder's messages. A `commit` takes effect together with the `part`s just before it. A `rollup`
   * ends a compaction.
   */
  kind: s.oneOf("claim", "part", "commit", "rollup"),
  /** Which of the stream's two subjects is in use. A `rollup` goes to the other, and replaces all that is there. */
  lane: s.oneOf(0, 1),
  /** Random for each claim. */
  holder: s.token,
  /** What messages call the holder. */
  name: s.text,
  /** The name of the holder's credential. */
  credential: s.optional(s.text),
  /** For how many milliseconds after this message nobody else may claim the store. */
  lease: s.count,
  /** The messages from this one on hold all records. */
  base: s.count,
});
export type Head = Infer<typeof HEAD>;
const checkHead = checker(HEAD, "its head");

/** One message of a store's stream: a line of JSON, and then a piece of a commit's lines. */
export interface Entry {
  readonly head: Head;
  readonly body: Uint8Array;
}

const NEWLINE = 10;
/** Lines are joined to texts of about this length, since all of a commit may be too long for one. */
const TEXT_LENGTH = 2 ** 20;
const [ENCODER, DECODER] = [new TextEncoder(), new TextDecoder()];

export const otherLane = ({ lane }: Head): Head["lane"] => (lane === 0 ? 1 : 0);

export const REMEDY = "restore a backup under another name";

export function streamDamaged(name: string, detail: string): StoreError {
  return damaged(name, detail, REMEDY);
}

export function encodeEntry({ head, body }: Entry): Uint8Array {
  return Buffer.concat([ENCODER.encode(`${JSON.stringify(head)}\n`), body]);
}

/** Checks the message at `seq` of the store `name`, or throws a `StoreError`. */
export function decodeEntry(name: string, seq: number, data: Uint8Array): Entry {
  const end = data.indexOf(NEWLINE);
  let head: Head;
  try {
    const input: unknown = JSON.parse(DECODER.decode(data.subarray(0, end < 0 ? undefined : end)));
    const format: unknown = Reflect.get(Object(input), "format");
    if (typeof format === "number" && format > STREAM_FORMAT)
      throw new StoreError(
        `the store ${name} has stream format ${format}, newer than this program's ${STREAM_FORMAT}; upgrade scel`,
      );
    head = checkHead(input);
  } catch (error) {
    throw error instanceof StoreError ? error : streamDamaged(name, `message ${seq} was not written by scel`);
  }
  if (head.seq !== seq) throw streamDamaged(name, `message ${seq} was written as message ${head.seq}`);
  return { head, body: data.subarray(end + 1) };
}

/** A line for each change: the key, and unless that is removed, a tab and its text. Texts are JSON, so on one line. */
export function encodeChanges(changes: Changes): Uint8Array {
  const pieces: Uint8Array[] = [];
  let lines = "";
  for (const [key, text] of changes) {
    lines += text === undefined ? `${key}\n` : `${key}\t${text}\n`;
    if (lines.length < TEXT_LENGTH) continue;
    pieces.push(Buffer.from(lines));
    lines = "";
  }
  return pieces.length === 0 ? Buffer.from(lines) : Buffer.concat([...pieces, Buffer.from(lines)]);
}

/** The inverse of `encodeChanges`, for bytes that may have been cut anywhere. */
export function* decodeChanges(bodies: readonly Uint8Array[]): Iterable<readonly [string, string | undefined]> {
  const bytes = Buffer.concat(bodies);
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    const line = bytes.toString("utf8", start, end);
    const tab = line.indexOf("\t");
    yield tab < 0 ? [line, undefined] : [line.slice(0, tab), line.slice(tab + 1)];
  }
}
