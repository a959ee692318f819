// What `scel store` does. Each function holds its stores as a runtime would, so it refuses one that is in use.

import { type Log, StoreError } from "#base";
import type { Disk } from "#knowledge";
import { readStore, type StoreContents } from "#protocol";
import { copyInto } from "./copy.ts";
import { openPlace } from "./open-place.ts";
import type { Place } from "./place.ts";

export interface StoreSummary {
  readonly id: string;
  readonly format: number;
  readonly components: readonly { readonly id: string; readonly tuples: number }[];
  readonly sessions: number;
}

async function holding<T>(place: Place, create: boolean, log: Log, work: (disk: Disk) => Promise<T>): Promise<T> {
  const { disk, stream } = await openPlace(place, { holder: "the command scel store", create, log, signal: undefined });
  stream?.limitWaiting();
  try {
    return await work(disk);
  } finally {
    await disk.close();
  }
}

function summarise(name: string, contents: StoreContents | undefined): StoreSummary {
  if (contents === undefined) throw new StoreError(`the store ${name} is empty`);
  const { id, format, components, sessions } = contents;
  return {
    id,
    format,
    components: components.map((component) => ({ id: component.id, tuples: component.items.length })),
    sessions: sessions.size,
  };
}

/** Reads and checks every record, and changes none. */
export function checkStore(place: Place, log: Log): Promise<StoreSummary> {
  return holding(place, false, log, async (disk) => summarise(disk.name, readStore(disk)));
}

/** Checks a store, and copies it to one that has no data, in one commit. */
export async function copyStore(from: Place, to: Place, log: Log): Promise<StoreSummary> {
  const { records, summary } = await holding(from, false, log, async (disk) => {
    const [{ name, remedy }, all] = [disk, [...disk.read()]];
    return { records: all, summary: summarise(name, readStore({ name, remedy, read: () => all })) };
  });
  await holding(to, true, log, (target) => copyInto(target, records, Infinity));
  return summary;
}
