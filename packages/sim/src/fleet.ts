import { mergeAll, type Observable, ReplaySubject, Subject } from "rxjs";
import type { Component, ComponentSpec, Host, Runtime, RuntimeEvent } from "scel";
import {
  type CloseOptions,
  CoreHost,
  type Environment,
  environmentFrom,
  type HostOptions,
  RuntimeCore,
  type Tracer,
} from "#agents";
import { checkOptions, describe, LimitError, nonNegative, type RandomStream, toFlag } from "#base";
import { networkOf, Store } from "#protocol";
import { connect, toName } from "#runtime";
import { Trust } from "#trust";
import { Radio, type RadioOptions, type Sight } from "#world";
import { Registry } from "./registry.ts";
import type { Names } from "./schedule/names.ts";
import type { Scheduler } from "./schedule/scheduler.ts";
import { Errand } from "./schedule/task.ts";
import { SimulatedRuntime, type SimulatedRuntimeOptions } from "./simulated-runtime.ts";
import type { VirtualClock } from "./virtual-clock.ts";
import { VirtualDisk } from "./virtual-disk.ts";
import { VirtualNetwork, type Weather } from "./virtual-network.ts";

type SharedKey = "randomness" | "objection" | "intrusion" | "ordinalOf" | "layout" | "radio" | "afterStep";
type Shared = Pick<Environment, SharedKey | "scheduled"> & { readonly onError: (error: Error) => void };

/** What the runtimes share besides their environment. */
interface Surroundings {
  readonly clock: VirtualClock;
  readonly sight: Sight | undefined;
  readonly names: Names;
  readonly scheduler: Scheduler | undefined;
  readonly tracer: Tracer | undefined;
  /** Waits for a close, advancing time for it if no run does. */
  finish(closing: Promise<void>): Promise<void>;
}

interface FleetOptions extends HostOptions, Weather {
  readonly radio?: RadioOptions | undefined;
  readonly spread?: boolean | undefined;
}

/** Who a runtime is to the others, in all its lives. */
interface Persona {
  readonly name: string | undefined;
  readonly trust: Trust;
}

/** Every runtime has a session with every other, so the cost of a run grows with the square of their number. */
const MOST_SPREAD = 128;

function latencyOf(store: SimulatedRuntimeOptions["store"]): number | undefined {
  if (store === undefined || typeof store === "boolean") return store ? 0 : undefined;
  checkOptions(store, ["latency"], "the store of a simulated runtime, unless it is true,");
  return nonNegative(store.latency, "a store's latency");
}

/** A simulation's runtimes: its own, and the further ones that the virtual network joins to it. */
export class Fleet {
  readonly main: CoreHost;
  readonly network: VirtualNetwork;
  readonly radio: Radio;
  readonly events: Observable<RuntimeEvent>;
  readonly births = new Subject<RuntimeCore>();
  readonly #clock: VirtualClock;
  readonly #options: FleetOptions;
  readonly #shared: Shared;
  readonly #around: Surroundings;
  readonly #core: RuntimeCore;
  readonly #others = new Set<SimulatedRuntime>();
  readonly #streams = new ReplaySubject<Observable<RuntimeEvent>>();
  readonly #random: RandomStream;
  readonly #tokens = new Map<string, RandomStream>();
  readonly #registry = new Registry(() => this.#clock.now());
  /** The store of the simulation's own runtime, which it gets with its first durable component. */
  #store: Store | undefined;

  constructor(options: FleetOptions, shared: Shared, around: Surroundings) {
    const { clock, scheduler } = around;
    const random = shared.randomness("network");
    this.#clock = clock;
    toFlag(options.spread, "spread");
    this.#options = options;
    this.#around = around;
    this.network = new VirtualNetwork(clock.background(), random, options, scheduler);
    this.radio = new Radio(options.radio, {
      randomness: shared.randomness,
      delays: (stream) => this.network.broadcastDelays(stream),
      fail: shared.onError,
    });
    this.#shared = { radio: this.radio, ...shared };
    this.#random = random;
    around.names.unique("main");
    this.#core = new RuntimeCore(this.#environmentFor(options), around.tracer);
    this.main = new CoreHost(this.#core);
    this.events = this.#streams.pipe(mergeAll());
    this.#streams.next(this.main.events);
  }

  get hosts(): Host[] {
    return [this.main, ...this.#others];
  }

  get hasNetwork(): boolean {
    return this.#others.size > 0;
  }

  get runtimes(): Iterable<SimulatedRuntime> {
    return this.#others;
  }

  get cores(): [RuntimeCore, ...RuntimeCore[]] {
    return [this.#core, ...[...this.#others].map(({ core }) => core).filter(({ crashed }) => !crashed)];
  }

  /** Adds a component to the simulation's own runtime, or with `spread` to a new one. */
  component<A, T>(spec: ComponentSpec<A, T>): Component {
    const { id, durable } = Object(spec) as Partial<ComponentSpec>;
    if (!this.#options.spread) {
      const core = this.#core;
      // A runtime gets its store before its network, so one that has met others can no longer get any.
      if (durable === true && core.peers === undefined)
        core.store ??= this.#store = new Store(core, this.#disk("main", 0), "main");
      return this.main.component(spec);
    }
    if (this.#others.size >= MOST_SPREAD)
      throw new LimitError(`spread gives each component a runtime, and can have at most ${MOST_SPREAD} of them`);
    return this.add({ store: durable === true }, String(id)).component(spec);
  }

  add({ store, ...own }: SimulatedRuntimeOptions, wish = `runtime ${this.#others.size + 1}`): Runtime {
    const { names, scheduler, finish } = this.#around;
    const trust = new Trust(this.#registry.toOptions(own), this.#clock.now());
    const persona = { name: toName(own.name), trust };
    const environment = Object.assign(this.#environmentFor({ ...this.#options, ...own }), {
      credential: trust.credential,
      dishonest: toFlag(own.dishonest, "dishonest"),
    });
    const latency = latencyOf(store);
    const name = names.unique(wish);
    // With spread, the simulation's own runtime is empty, and would only add frames.
    if (this.#core.peers === undefined && !this.#options.spread) {
      const id = this.#store?.id ?? this.#tokensFor("main")();
      this.#connect("main", { name: undefined, trust: new Trust({}, 0) }, this.#core, id, this.#store, this.main);
    }
    const newCore = (): RuntimeCore => {
      const born = new RuntimeCore(environment, this.#around.tracer);
      names.setRuntime(born, name);
      this.births.next(born);
      return born;
    };
    const runtime = new SimulatedRuntime(
      {
        name,
        supervised: scheduler?.faults !== undefined,
        newCore,
        crashed: () => scheduler?.dropDeadAgents(),
        token: this.#tokensFor(name),
        connect: this.#connect.bind(this, name, persona),
        setTrust: (core, options) => {
          checkOptions(options, ["credential", "authorities", "revoked"], "setTrust in a simulation");
          networkOf(core)?.mesh.setTrust(this.#registry.toOptions(options));
        },
        finish,
      },
      latency === undefined ? undefined : this.#disk(name, latency),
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

  /** Cuts a runtime off from all others, and returns the way to end that. */
  isolate(runtime: SimulatedRuntime): () => void {
    return this.network.partition([[runtime], this.hosts.filter((host) => host !== runtime)]);
  }

  async close(options: CloseOptions | undefined): Promise<void> {
    await Promise.all(this.cores.map((core) => new CoreHost(core).close(options)));
    for (const runtime of this.#others) runtime.retire();
    this.#streams.complete();
  }

  /** It assigns, since a spread that further keys follow takes the engine's slow path, and a search makes many simulations. */
  #environmentFor(options: HostOptions): Environment {
    const shared = this.#shared;
    return Object.assign(environmentFrom(options, this.#clock, shared.layout, this.#around.sight), shared);
  }

  #disk(name: string, latency: number): VirtualDisk {
    const { scheduler } = this.#around;
    const inSteps = scheduler !== undefined && (latency > 0 || scheduler.faults?.mayCrash === true);
    return new VirtualDisk(this.#clock, latency, inSteps ? new Errand("disk", `disk of ${name}`, name) : undefined);
  }

  /** In a schedule each runtime draws its own tokens, or no two steps that draw one would commute. */
  #tokensFor(name: string): () => string {
    const random =
      this.#tokens.get(name) ?? (this.#around.scheduler ? this.#shared.randomness(`runtime ${name}`) : this.#random);
    this.#tokens.set(name, random);
    return () => random.token();
  }

  #connect(
    name: string,
    persona: Persona,
    core: RuntimeCore,
    id: string,
    store: Store | undefined,
    owner: object,
  ): void {
    const { sessionTimeout } = core.environment;
    const port = this.network.port(owner, name);
    this.#registry.register(id, persona.trust);
    const { mesh } = connect(core, {
      id,
      clock: this.#clock.background(new Errand("chore", `sessions of ${name}`, name)),
      ...persona,
      knownCredential: this.#registry.credentialOf,
      store,
      token: this.#tokensFor(name),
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
