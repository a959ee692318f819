import { messageOf, StoreError } from "#base";
import type { Disk } from "#knowledge";
import { FORMAT, readStore } from "#protocol";

/**
 * Fills an empty disk with a store's records, in commits of about `step` characters. The format goes last, so a copy
 * that was cut short is refused as damaged, and never passes for a whole one.
 */
export async function copyInto(
  target: Disk,
  records: Iterable<readonly [string, string]>,
  step: number,
): Promise<void> {
  if (readStore(target) !== undefined)
    throw new StoreError(`the store ${target.name} has data, and is never overwritten; name a new one`);
  let changes = new Map<string, string>();
  let length = 0;
  try {
    for (const [key, text] of records) {
      if (key !== "format") changes.set(key, text);
      length += text.length;
      if (length < step) continue;
      await target.write(changes);
      [changes, length] = [new Map(), 0];
    }
    await target.write(changes.set("format", JSON.stringify(FORMAT)));
  } catch (cause) {
    if (cause instanceof StoreError) throw cause;
    throw new StoreError(`the copy to ${target.name} has failed: ${messageOf(cause)}`, { cause });
  }
}
