import {
  type ComponentStore,
  type DurableComponent,
  type LocalRead,
  Member,
  type RuntimeCore,
  recoverTuple,
} from "#agents";
import { checker, type Infer, LOOSE_LIMITS, messageOf, StoreError, schema as s } from "#base";
import { type Disk, DurableSpace, damaged, decodeTuple, Journal } from "#knowledge";

const FORMAT = 1;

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
  /** The peer's life. */
  readonly life: string;
  readonly memories: Map<number, Memory>;
}

interface StoredComponent extends DurableComponent {
  /** Names it to peers, in every life of the runtime. */
  readonly address: string;
  readonly repository: DurableSpace;
}

/** A runtime's durable state: its identity, its durable components, and what it owes its peers. */
export class Store implements ComponentStore {
  readonly id: string;
  readonly journal: Journal;
  /** The sessions as they were when the store was opened. */
  readonly sessions = new Map<string, RememberedSession>();
  /** The tuples that were granted or on loan when the store was opened, by age. They are hidden. */
  readonly #lent = new Map<unknown, LocalRead>();
  readonly #core: RuntimeCore;
  readonly #byId = new Map<string, StoredComponent>();
  readonly #byAddress = new Map<string, StoredComponent>();

  constructor(core: RuntimeCore, disk: Disk, freshId: string) {
    this.#core = core;
    this.journal = new Journal(disk, (callback) => core.environment.clock.soon(callback));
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

  get components(): Iterable<StoredComponent> {
    return this.#byId.values();
  }

  named(id: string): StoredComponent | undefined {
    return this.#byId.get(id);
  }

  at(address: string): StoredComponent | undefined {
    return this.#byAddress.get(address);
  }

  /** A member's record, if the member is durable. */
  of(member: Member): StoredComponent | undefined {
    const component = this.#byId.get(member.id);
    return component?.repository === member.repository ? component : undefined;
  }

  create(id: string): StoredComponent {
    const address = `d${this.#byId.size + 1}`;
    this.journal.set(`component/${address}`, id);
    return this.#register(id, address, false);
  }

  /** Hands over the read of a tuple that was granted before the restart, once. */
  claimLent(age: unknown): LocalRead | undefined {
    const read = this.#lent.get(age);
    this.#lent.delete(age);
    return read;
  }

  close(): Promise<void> {
    return this.journal.close();
  }

  fail(error: Error): void {
    this.journal.fail(error);
  }

  saveSession(peer: string, session: Pick<RememberedSession, "id" | "life"> | undefined): void {
    this.journal.set(`session/${peer}`, session && { id: session.id, life: session.life });
  }

  remember(peer: string, op: number, memory: Memory | undefined): void {
    this.journal.set(`memory/${peer}/${op}`, memory);
  }

  #register(id: string, address: string, dormant: boolean): StoredComponent {
    const repository = new DurableSpace(this.journal, address);
    const component = { address, repository, dormant, member: new Member(this.#core, id, repository) };
    component.member.state = "gone";
    this.#byId.set(id, component);
    this.#byAddress.set(address, component);
    return component;
  }

  #recover(records: ReadonlyMap<string, string>): void {
    const ofKind = (kind: string): [path: string[], record: unknown][] =>
      [...records].flatMap(([key, text]) =>
        key.startsWith(`${kind}/`) ? [[key.split("/").slice(1), JSON.parse(text)]] : [],
      );
    for (const [[address = ""], id] of ofKind("component")) this.#register(checkName(id), address, true);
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
      const component = this.#byAddress.get(owner);
      if (component === undefined) throw new Error("a tuple belongs to no component");
      const item = { tuple: decodeTuple(tuple, LOOSE_LIMITS), age: Number(age), returns };
      this.#core.passAge(item.age);
      const lent = recoverTuple(component.member, component.repository, item, promised.has(item.age));
      if (lent !== undefined) this.#lent.set(item.age, lent);
    }
  }
}
