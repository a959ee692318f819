import { mergeAll, type Observable, ReplaySubject, Subject } from "rxjs";
import type { Host, Runtime, RuntimeEvent } from "scel";
import { Ensemble, EnsembleHost, type Environment, environmentFrom, type HostOptions, Network } from "#agents";
import { checkOptions, describe, nonNegative } from "#base";
import { SimulatedRuntime, type SimulatedRuntimeOptions } from "./simulated-runtime.ts";
import type { VirtualClock } from "./virtual-clock.ts";
import { VirtualDisk } from "./virtual-disk.ts";
import { VirtualNetwork, type Weather } from "./virtual-network.ts";

type Shared = Pick<
  Environment,
  "randomness" | "onError" | "objection" | "intrusion" | "ordinalOf" | "layout" | "weather"
>;

function diskFor(clock: VirtualClock, store: SimulatedRuntimeOptions["store"]): VirtualDisk | undefined {
  if (store === undefined || typeof store === "boolean") return store ? new VirtualDisk(clock, 0) : undefined;
  checkOptions(store, ["latency"], "the store of a simulated runtime, unless it is true,");
  return new VirtualDisk(clock, nonNegative(store.latency, "a store's latency"));
}

/** A simulation's runtimes: its own, and the further ones that the virtual network joins to it. */
export class Fleet {
  readonly main: EnsembleHost;
  readonly network: VirtualNetwork;
  readonly events: Observable<RuntimeEvent>;
  readonly births = new Subject<Ensemble>();
  readonly #clock: VirtualClock;
  readonly #options: HostOptions;
  readonly #shared: Shared;
  readonly #ensemble: Ensemble;
  readonly #others = new Set<SimulatedRuntime>();
  readonly #streams = new ReplaySubject<Observable<RuntimeEvent>>();
  readonly #token: () => string;

  constructor(clock: VirtualClock, options: HostOptions & Weather, shared: Shared) {
    const random = shared.randomness("network");
    this.#clock = clock;
    this.#options = options;
    this.network = new VirtualNetwork(clock.background, random, options);
    this.#shared = { ...shared, weather: this.network.weather(shared.randomness("neighbours")) };
    this.#token = () => random.token();
    this.#ensemble = new Ensemble({ ...environmentFrom(options, clock, shared.layout), ...this.#shared });
    this.main = new EnsembleHost(this.#ensemble);
    this.events = this.#streams.pipe(mergeAll());
    this.#streams.next(this.main.events);
  }

  get hosts(): Host[] {
    return [this.main, ...this.#others];
  }

  get ensembles(): [Ensemble, ...Ensemble[]] {
    return [this.#ensemble, ...[...this.#others].map(({ ensemble }) => ensemble).filter(({ crashed }) => !crashed)];
  }

  add({ store, ...own }: SimulatedRuntimeOptions, finish: (closing: Promise<void>) => Promise<void>): Runtime {
    const shared = this.#shared;
    const environment = { ...environmentFrom({ ...this.#options, ...own }, this.#clock, shared.layout), ...shared };
    const disk = diskFor(this.#clock, store);
    if (this.#ensemble.network === undefined) this.#connect(this.#ensemble, this.#token(), this.main);
    const connect = (ensemble: Ensemble, id: string, owner: object): void => this.#connect(ensemble, id, owner);
    const ensemble = (): Ensemble => {
      const born = new Ensemble(environment);
      this.births.next(born);
      return born;
    };
    const runtime = new SimulatedRuntime({ ensemble, token: this.#token, connect, finish }, disk);
    this.#others.add(runtime);
    this.#streams.next(runtime.events);
    return runtime;
  }

  /** Checks that a user's runtime is one of these. */
  member(runtime: unknown, owner: string): SimulatedRuntime {
    if (runtime instanceof SimulatedRuntime && this.#others.has(runtime)) return runtime;
    throw new TypeError(`${owner} takes a runtime that sim.runtime() made, not ${describe(runtime)}`);
  }

  async close(): Promise<void> {
    await Promise.all(this.ensembles.map((ensemble) => new EnsembleHost(ensemble).close()));
    for (const runtime of this.#others) runtime.retire();
    this.#streams.complete();
  }

  #connect(ensemble: Ensemble, id: string, owner: object): void {
    const { sessionTimeout } = ensemble.environment;
    const port = this.network.port(owner);
    const { mesh } = new Network(ensemble, {
      id,
      clock: this.#clock.background,
      secret: undefined,
      token: this.#token,
    });
    this.#clock.expectQuietFor(3 * sessionTimeout);
    ensemble.unplug = port.close;
    this.network.instantly(
      () =>
        void mesh.open(port, (error) => {
          throw error;
        }),
    );
  }
}
