import { checker, type Infer, LOOSE_LIMITS, messageOf, StoreError, schema as s } from "#base";
import { type Disk, DurableSpace, damaged, decodeTuple, Journal, type Stored } from "#knowledge";
import type { Blueprint } from "../component/spec.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import { Member } from "../ensemble/member.ts";

export const FORMAT = 1;

/** What this runtime has done for one action of a peer, kept until the peer is known to have heard. */
const MEMORY = s.tagged("kind", {
  stored: { count: s.count, missed: s.list(s.count) },
  grant: { pick: s.list(s.count), ages: s.list(s.anything), loan: s.flag, expires: s.optional(s.number) },
  closed: {},
});
export type Memory = Infer<typeof MEMORY>;

const checkId = checker(s.token, "the runtime's id");
const checkName = checker(s.text, "a component");
const checkMemory = checker(MEMORY, "a memory");
const checkSession = checker(s.record({ id: s.token, life: s.token }), "a session");
const checkTuple = checker(s.record({ owner: s.token, tuple: s.list(s.anything), returns: s.count }), "a tuple");

export interface RememberedSession {
  readonly id: string;
  /** That of the peer. */
  readonly life: string;
  readonly memories: Map<number, Memory>;
}

/** A durable component. Between its lives, a member that nobody sees holds its tuples. */
export interface Shelf {
  readonly address: string;
  readonly space: DurableSpace;
  member: Member;
  /** Whether it comes from an earlier life of the runtime, and has not joined this one yet. */
  dormant: boolean;
  /** How its member was made, so that a simulation can bring it back after a crash. */
  blueprint?: Blueprint;
  /** Whether a simulation has brought it back, and will let the program replace it. */
  provisional?: boolean;
}

/** A runtime's durable state: its identity, its durable components, and what it owes its peers. */
export class Store {
  readonly id: string;
  readonly journal: Journal;
  /** As they were at the start. */
  readonly sessions = new Map<string, RememberedSession>();
  /** The tuples that were granted or on loan at the start, by age. They are reserved. */
  readonly lent = new Map<unknown, { readonly holder: Member; readonly item: Stored }>();
  readonly #ensemble: Ensemble;
  readonly #byId = new Map<string, Shelf>();
  readonly #byAddress = new Map<string, Shelf>();

  constructor(ensemble: Ensemble, disk: Disk, freshId: string) {
    this.#ensemble = ensemble;
    this.journal = new Journal(disk, (callback) => ensemble.clock.soon(callback));
    const records = new Map(disk.read());
    const format = Number(records.size === 0 ? FORMAT : records.get("format"));
    if (format > FORMAT)
      throw new StoreError(
        `the store ${disk.name} has format ${format}, newer than this program's ${FORMAT}; upgrade scel`,
      );
    if (format !== FORMAT) throw damaged(disk.name, "it has no format version, and may belong to another program");
    try {
      this.id = records.size === 0 ? freshId : checkId(JSON.parse(records.get("id") ?? "null"));
      this.#recover(records);
    } catch (error) {
      throw damaged(disk.name, messageOf(error));
    }
    if (records.size > 0) return;
    this.journal.set("format", FORMAT);
    this.journal.set("id", this.id);
  }

  get shelves(): Iterable<Shelf> {
    return this.#byId.values();
  }

  named(id: string): Shelf | undefined {
    return this.#byId.get(id);
  }

  at(address: string): Shelf | undefined {
    return this.#byAddress.get(address);
  }

  /** The shelf of a member, if it is durable. */
  of(member: Member): Shelf | undefined {
    const shelf = this.#byId.get(member.id);
    return shelf?.space === member.repository ? shelf : undefined;
  }

  create(id: string): Shelf {
    const address = `d${this.#byId.size + 1}`;
    this.journal.set(`component/${address}`, id);
    return this.#shelve(id, address, false);
  }

  saveSession(peer: string, session: Pick<RememberedSession, "id" | "life"> | undefined): void {
    this.journal.set(`session/${peer}`, session && { id: session.id, life: session.life });
  }

  remember(peer: string, op: number, memory: Memory | undefined): void {
    this.journal.set(`memory/${peer}/${op}`, memory);
  }

  #shelve(id: string, address: string, dormant: boolean): Shelf {
    const space = new DurableSpace(this.journal, address);
    const shelf = { address, space, dormant, member: new Member(this.#ensemble, id, space) };
    shelf.member.state = "gone";
    this.#byId.set(id, shelf);
    this.#byAddress.set(address, shelf);
    return shelf;
  }

  #recover(records: ReadonlyMap<string, string>): void {
    const ofKind = (kind: string): [path: string[], record: unknown][] =>
      [...records].flatMap(([key, text]) =>
        key.startsWith(`${kind}/`) ? [[key.split("/").slice(1), JSON.parse(text)]] : [],
      );
    for (const [[address = ""], id] of ofKind("component")) this.#shelve(checkName(id), address, true);
    for (const [[peer = ""], session] of ofKind("session"))
      this.sessions.set(peer, { ...checkSession(session), memories: new Map() });
    const promised = new Set<unknown>();
    for (const [[peer = "", op], record] of ofKind("memory")) {
      const memory = checkMemory(record);
      const session = this.sessions.get(peer);
      if (session === undefined) throw new Error(`it remembers an action of ${peer}, and no session with it`);
      session.memories.set(Number(op), memory);
      if (memory.kind === "grant") for (const age of memory.ages) promised.add(age);
    }
    for (const [[age], record] of ofKind("tuple").sort(([[a]], [[b]]) => Number(a) - Number(b))) {
      const { owner, tuple, returns } = checkTuple(record);
      const shelf = this.#byAddress.get(owner);
      if (shelf === undefined) throw new Error("a tuple belongs to no component");
      const item = { tuple: decodeTuple(tuple, LOOSE_LIMITS), age: Number(age), returns };
      this.#ensemble.passAge(item.age);
      shelf.space.recover(item);
      if (promised.has(item.age) && shelf.space.reserve(item)) this.lent.set(item.age, { holder: shelf.member, item });
    }
  }
}
