import crypto from "node:crypto";

export const SUM_LENGTH = 8;

/** `crypto.hash` is much quicker on short texts, and came with Node 20.12. */
const sha1: (text: string) => string =
  "hash" in crypto && typeof crypto.hash === "function"
    ? (text) => crypto.hash("sha1", text)
    : (text) => crypto.createHash("sha1").update(text).digest("hex");

const checksumOf = (key: string, text: string): string => sha1(key + text).slice(0, SUM_LENGTH);

/** A text as it is stored under a key. */
export function withChecksum(key: string, text: string): string {
  return checksumOf(key, text) + text;
}

/** The inverse of `withChecksum`. It throws if the key or the value has changed. */
export function checkedText(key: string, value: string): string {
  const text = value.slice(SUM_LENGTH);
  if (!value.startsWith(checksumOf(key, text)))
    throw new Error(`the checksum of ${JSON.stringify(key.slice(0, 100))} is wrong`);
  return text;
}
