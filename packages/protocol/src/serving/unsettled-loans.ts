import type { Cancel } from "#base";
import { Grant } from "./grant.ts";
import { type Server, Service } from "./service.ts";

export function grantsOf({ open }: Service): Grant[] {
  return [...open.values()].filter((request) => request instanceof Grant);
}

interface Unsettled {
  readonly taker: string;
  readonly cancelTimer: Cancel;
}

/**
 * The loans of sessions that this runtime has ended before its peer's silence did. The taker may not have heard, and
 * gives up only a session timeout after it last got through, so the tuples stay hidden until then. The loans pass to
 * a peer that does not exist, with a lease that ends at that time, which is also how a store keeps them.
 */
export class UnsettledLoans {
  readonly #server: Server;
  readonly #life: string;
  readonly #standIns = new Map<Service, Unsettled>();
  #serial = 0;

  constructor(server: Server, life: string) {
    this.#server = server;
    this.#life = life;
  }

  keep(service: Service, time: number): void {
    const { core, store } = this.#server;
    if (time <= core.clock.now()) return;
    const id = `${this.#life.slice(0, 32)}-${++this.#serial}`;
    const standIn = new Service(this.#server, id, id);
    for (const grant of grantsOf(service)) grant.handOver(standIn, time);
    if (standIn.open.size === 0) return;
    if (standIn.hasSavedLoans) store?.saveSession(id, { id, life: id });
    this.#standIns.set(standIn, { taker: service.peer, cancelTimer: core.clock.at(time, () => this.#end(standIn)) });
  }

  /** Returns the tuples now: of one taker that is known to have given them up, or of all. */
  settle(taker?: string): void {
    for (const [standIn, each] of this.#standIns) if (each.taker === (taker ?? each.taker)) this.#end(standIn);
  }

  /** Leaves the saved loans to the next life of this runtime, and returns the others. */
  close(): void {
    for (const [standIn, { cancelTimer }] of this.#standIns) {
      cancelTimer();
      for (const grant of grantsOf(standIn)) grant.suspend();
    }
    this.#standIns.clear();
  }

  has(taker: string): boolean {
    return [...this.#standIns.values()].some((each) => each.taker === taker);
  }

  #end(standIn: Service): void {
    this.#standIns.get(standIn)?.cancelTimer();
    this.#standIns.delete(standIn);
    standIn.end("its taker has given up");
    this.#server.store?.saveSession(standIn.peer, undefined);
  }
}
