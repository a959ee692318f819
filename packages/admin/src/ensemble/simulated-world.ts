import { concat, type Observable } from "rxjs";
import type { Target, Tuple } from "scel";
import { type Ensemble, putDirectly, readDirectly, type Wish } from "#agents";
import type { Simulator } from "#sim";
import { localSite, type Site } from "./site.ts";
import { byId, type World } from "./world.ts";

/**
 * A simulation. The admin reaches into each of its runtimes directly: a frame on the virtual network would draw from
 * the run's random numbers, and would never arrive while the run is paused.
 */
export class SimulatedWorld implements World {
  readonly home: Ensemble;
  readonly network = undefined;
  readonly #sim: Simulator;

  constructor(sim: Simulator) {
    this.home = sim.ensembles[0];
    this.#sim = sim;
  }

  get ensembles(): Observable<Ensemble> {
    return concat(this.#sim.ensembles, this.#sim.births);
  }

  sites(): readonly Site[] {
    const others = this.#sim.ensembles
      .slice(1)
      .map((ensemble) => localSite(ensemble.network?.mesh.identity.id ?? "", ensemble));
    return [localSite("main", this.home), ...others.sort(byId)];
  }

  async put(tuple: Tuple, target: Target): Promise<number> {
    return putDirectly(this.#sim.ensembles, tuple, target);
  }

  async read(wish: Wish, timeout: number | undefined, signal: AbortSignal): Promise<Tuple | undefined> {
    signal.throwIfAborted();
    const patience = new AbortController();
    const giveUp = (): void => patience.abort();
    const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout);
    signal.addEventListener("abort", giveUp);
    return readDirectly(this.ensembles, wish, patience.signal).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    });
  }
}
