import { concat, type Observable } from "rxjs";
import type { Target, Tuple } from "scel";
import { Batch, type LocalRead, type RuntimeCore, type TimingOptions, toTiming } from "#agents";
import type { Look } from "#drawing";
import type { ReadRequest } from "#inspection";
import { putDirectly, readDirectly } from "#inspection";
import { displayName } from "#ports";
import { networkOf } from "#protocol";
import { lookOf, POINT, type Simulator } from "#sim";
import { SimulatedLoan } from "./simulated-loan.ts";
import { localSite, type Site } from "./site.ts";
import { type Borrowed, byId, type TakeRequest, type World } from "./world.ts";

function simulatedSite(id: string, core: RuntimeCore): Site {
  const name = displayName(networkOf(core)?.mesh.identity.name, core.environment.credential);
  return {
    ...localSite(id, name ?? id, core),
    looks() {
      const looks = new Map<number, Look>();
      for (const { address, body } of core.index.members) {
        const look = lookOf(body);
        if (look !== POINT) looks.set(address, look);
      }
      return looks;
    },
  };
}

/**
 * A simulation. The admin reaches into each of its runtimes directly: a frame on the virtual network would draw from
 * the run's random numbers, and would never arrive while the run is paused.
 */
export class SimulatedWorld implements World {
  readonly home: RuntimeCore;
  readonly network = undefined;
  readonly #sim: Simulator;

  constructor(sim: Simulator) {
    this.home = sim.cores[0];
    this.#sim = sim;
  }

  get cores(): Observable<RuntimeCore> {
    return concat(this.#sim.cores, this.#sim.births);
  }

  sites(): readonly Site[] {
    const others = this.#sim.cores.slice(1).map((core) => simulatedSite(networkOf(core)?.mesh.identity.id ?? "", core));
    return [simulatedSite("main", this.home), ...others.sort(byId)];
  }

  async put(tuple: Tuple, target: Target, _signal?: AbortSignal, timing: TimingOptions = {}): Promise<number> {
    return putDirectly(this.#sim.cores, tuple, target, toTiming(this.home.clock, timing));
  }

  /** A `get` waits for the disk. A `qry` does not, so it works in a paused run. */
  read(request: ReadRequest, timeout: number | undefined, signal: AbortSignal): Promise<Tuple | undefined> {
    return this.#await(request, timeout, signal, (read) => {
      const batch = new Batch();
      batch.commit(read);
      return (request.action === "get" ? batch.saved?.then(() => read.tuple) : undefined) ?? read.tuple;
    });
  }

  take(request: TakeRequest, timeout: number | undefined, signal: AbortSignal): Promise<Borrowed | undefined> {
    return this.#await({ ...request, action: "get" }, timeout, signal, (read) => new SimulatedLoan(read, request));
  }

  async #await<Result>(
    request: ReadRequest,
    timeout: number | undefined,
    signal: AbortSignal,
    use: (read: LocalRead) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    signal.throwIfAborted();
    const patience = new AbortController();
    const giveUp = (): void => patience.abort();
    const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout);
    signal.addEventListener("abort", giveUp);
    return readDirectly(this.cores, request, patience.signal, use).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    });
  }
}
