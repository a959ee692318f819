import { mergeAll, type Observable, ReplaySubject, Subject } from "rxjs";
import type { Host, Runtime, RuntimeEvent } from "scel";
import { CoreHost, type Environment, environmentFrom, type HostOptions, RuntimeCore } from "#agents";
import { checkOptions, describe, nonNegative } from "#base";
import type { Store } from "#protocol";
import { connect } from "#runtime";
import { Radio, type RadioOptions, type Sight } from "#world";
import { SimulatedRuntime, type SimulatedRuntimeOptions } from "./simulated-runtime.ts";
import type { VirtualClock } from "./virtual-clock.ts";
import { VirtualDisk } from "./virtual-disk.ts";
import { VirtualNetwork, type Weather } from "./virtual-network.ts";

type Shared = Pick<Environment, "randomness" | "objection" | "intrusion" | "ordinalOf" | "layout" | "radio"> & {
  readonly onError: (error: Error) => void;
};

function diskFor(clock: VirtualClock, store: SimulatedRuntimeOptions["store"]): VirtualDisk | undefined {
  if (store === undefined || typeof store === "boolean") return store ? new VirtualDisk(clock, 0) : undefined;
  checkOptions(store, ["latency"], "the store of a simulated runtime, unless it is true,");
  return new VirtualDisk(clock, nonNegative(store.latency, "a store's latency"));
}

/** A simulation's runtimes: its own, and the further ones that the virtual network joins to it. */
export class Fleet {
  readonly main: CoreHost;
  readonly network: VirtualNetwork;
  readonly radio: Radio;
  readonly events: Observable<RuntimeEvent>;
  readonly births = new Subject<RuntimeCore>();
  readonly #clock: VirtualClock;
  readonly #options: HostOptions;
  readonly #shared: Shared;
  readonly #sight: Sight | undefined;
  readonly #core: RuntimeCore;
  readonly #others = new Set<SimulatedRuntime>();
  readonly #streams = new ReplaySubject<Observable<RuntimeEvent>>();
  readonly #token: () => string;

  constructor(
    clock: VirtualClock,
    options: HostOptions & Weather & { readonly radio?: RadioOptions | undefined },
    shared: Shared,
    sight: Sight | undefined,
  ) {
    const random = shared.randomness("network");
    this.#clock = clock;
    this.#options = options;
    this.#sight = sight;
    this.network = new VirtualNetwork(clock.background, random, options);
    this.radio = new Radio(options.radio, {
      randomness: shared.randomness,
      delays: (stream) => this.network.broadcastDelays(stream),
      fail: shared.onError,
    });
    this.#shared = { ...shared, radio: this.radio };
    this.#token = () => random.token();
    this.#core = new RuntimeCore({ ...environmentFrom(options, clock, shared.layout, sight), ...this.#shared });
    this.main = new CoreHost(this.#core);
    this.events = this.#streams.pipe(mergeAll());
    this.#streams.next(this.main.events);
  }

  get hosts(): Host[] {
    return [this.main, ...this.#others];
  }

  get cores(): [RuntimeCore, ...RuntimeCore[]] {
    return [this.#core, ...[...this.#others].map(({ core }) => core).filter(({ crashed }) => !crashed)];
  }

  add({ store, ...own }: SimulatedRuntimeOptions, finish: (closing: Promise<void>) => Promise<void>): Runtime {
    const shared = this.#shared;
    const environment = {
      ...environmentFrom({ ...this.#options, ...own }, this.#clock, shared.layout, this.#sight),
      ...shared,
    };
    const disk = diskFor(this.#clock, store);
    if (this.#core.peers === undefined) this.#connect(this.#core, this.#token(), undefined, this.main);
    const newCore = (): RuntimeCore => {
      const born = new RuntimeCore(environment);
      this.births.next(born);
      return born;
    };
    const runtime = new SimulatedRuntime(
      { newCore, token: this.#token, connect: this.#connect.bind(this), finish },
      disk,
    );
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
    await Promise.all(this.cores.map((core) => new CoreHost(core).close()));
    for (const runtime of this.#others) runtime.retire();
    this.#streams.complete();
  }

  #connect(core: RuntimeCore, id: string, store: Store | undefined, owner: object): void {
    const { sessionTimeout } = core.environment;
    const port = this.network.port(owner);
    const { mesh } = connect(core, {
      id,
      clock: this.#clock.background,
      secret: undefined,
      store,
      token: this.#token,
      instantDatagrams: true,
    });
    this.#clock.expectQuietFor(3 * sessionTimeout);
    core.closePorts = port.close;
    this.network.instantly(
      () =>
        void mesh.open(port, (error) => {
          throw error;
        }),
    );
  }
}
