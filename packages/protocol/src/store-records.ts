import { checker, type Infer, LOOSE_LIMITS, messageOf, StoreError, schema as s } from "#base";
import { type Disk, damaged, decodeTuple, type Stored } from "#knowledge";
import { RETRY } from "./messages.ts";

/** Every record of format 1 is one of format 2. That adds keys, and a seal which an older release would not keep up. */
export const FORMAT = 2;

const time = s.optional(s.number);
const LOAN = s.record({
  taker: s.text,
  fence: s.count,
  beganAt: s.number,
  retry: s.optional(RETRY),
  mayDie: s.optional(s.flag),
});

/** What this runtime has done for one action of a peer, kept until the peer is known to have heard. */
const MEMORY = s.tagged("kind", {
  stored: { count: s.count, missed: s.list(s.count) },
  grant: { pick: s.list(s.count), ages: s.list(s.anything), loan: s.flag, expires: time, terms: s.optional(LOAN) },
  closed: {},
});
export type Memory = Infer<typeof MEMORY>;

const checkId = checker(s.token, "the runtime's id");
const checkName = checker(s.text, "a component");
const checkMemory = checker(MEMORY, "a memory");
const checkSession = checker(s.record({ id: s.token, life: s.token }), "a session");
const checkTuple = checker(
  s.record({ owner: s.token, tuple: s.list(s.anything), returns: s.count, shows: time, expires: time }),
  "a tuple",
);
const checkFence = checker(s.count, "the fence");

export interface RememberedSession {
  readonly id: string;
  /** The peer's life. */
  readonly life: string;
  readonly memories: Map<number, Memory>;
}

/** All that a store holds. */
export interface StoreContents {
  readonly format: number;
  readonly id: string;
  /** No loan has had a higher one. */
  readonly fence: number;
  /** Each has its tuples oldest first. */
  readonly components: readonly { readonly id: string; readonly address: string; readonly items: readonly Stored[] }[];
  readonly sessions: Map<string, RememberedSession>;
}

const TUPLE = "tuple/";

function refuseNewer(disk: Pick<Disk, "name">, format: number): void {
  if (format > FORMAT)
    throw new StoreError(
      `the store ${disk.name} has format ${format}, newer than this program's ${FORMAT}; upgrade scel`,
    );
}

function addTuple(tuples: Map<string, Stored[]>, key: string, text: string): void {
  const { owner, tuple, returns, shows, expires } = checkTuple(JSON.parse(text));
  const items = tuples.get(owner) ?? [];
  const item = { tuple: decodeTuple(tuple, LOOSE_LIMITS), age: Number(key.slice(TUPLE.length)), returns };
  items.push((shows ?? expires) === undefined ? item : { ...item, shows, expires });
  tuples.set(owner, items);
}

function contentsOf(records: ReadonlyMap<string, string>, tuples: ReadonlyMap<string, Stored[]>): StoreContents {
  const format = Number(records.get("format"));
  if (format !== 1 && format !== FORMAT) throw new Error("it has no format version, and may belong to another program");
  const id = checkId(JSON.parse(records.get("id") ?? "null"));
  const ofKind = (kind: string): [path: string[], record: unknown][] =>
    [...records].flatMap(([key, text]) =>
      key.startsWith(`${kind}/`) ? [[key.split("/").slice(1), JSON.parse(text)]] : [],
    );
  const components = ofKind("component").map(([[address = ""], name]) => ({
    id: checkName(name),
    address,
    items: tuples.get(address)?.sort((a, b) => a.age - b.age) ?? [],
  }));
  for (const owner of tuples.keys())
    if (!records.has(`component/${owner}`)) throw new Error("a tuple belongs to no component");
  const sessions = new Map<string, RememberedSession>();
  for (const [[peer = ""], session] of ofKind("session"))
    sessions.set(peer, { ...checkSession(session), memories: new Map() });
  for (const [[peer = "", op], memory] of ofKind("memory")) {
    const session = sessions.get(peer);
    if (session === undefined) throw new Error(`it remembers an action of ${peer}, and no session with it`);
    session.memories.set(Number(op), checkMemory(memory));
  }
  return { format, id, fence: checkFence(Number(records.get("fence") ?? 0)), components, sessions };
}

/** Reads and checks a whole store, or throws a `StoreError`. It gives undefined for a new one. */
export function readStore(disk: Pick<Disk, "name" | "remedy" | "read">): StoreContents | undefined {
  const records = new Map<string, string>();
  const tuples = new Map<string, Stored[]>();
  try {
    for (const [key, text] of disk.read()) {
      if (key === "format") refuseNewer(disk, Number(text));
      // Tuples are nearly all of a store. Each is decoded as it comes, so that its text never outlives it.
      if (key.startsWith(TUPLE)) addTuple(tuples, key, text);
      else records.set(key, text);
    }
    return records.size + tuples.size === 0 ? undefined : contentsOf(records, tuples);
  } catch (error) {
    throw error instanceof StoreError ? error : damaged(disk.name, messageOf(error), disk.remedy);
  }
}
