import { mergeAll, type Observable, ReplaySubject } from "rxjs";
import type { Component, ComponentSpec, Runtime, RuntimeEvent, Waiting } from "scel";
import { addComponent, crash, type Ensemble, EnsembleHost, type HostOptions, Store } from "#agents";
import type { VirtualDisk } from "./virtual-disk.ts";

export interface SimulatedRuntimeOptions extends Omit<HostOptions, "range" | "topology"> {
  /** Gives it a store that survives `crash`. With a `latency` in milliseconds, a crash can fall inside a write. */
  readonly store?: boolean | { readonly latency: number } | undefined;
}

/** What a simulation does for its runtimes. */
export interface Workshop {
  ensemble(): Ensemble;
  token(): string;
  /** Joins an ensemble to the virtual network. */
  connect(ensemble: Ensemble, id: string, owner: object): void;
  /** Waits for a close, advancing time for it if no run does. */
  finish(closing: Promise<void>): Promise<void>;
}

/** One of a simulation's further runtimes. It stays the same object through crashes and restarts. */
export class SimulatedRuntime implements Runtime {
  readonly addresses: readonly string[] = Object.freeze([]);
  readonly events: Observable<RuntimeEvent>;
  id = "";
  ensemble: Ensemble;
  readonly #workshop: Workshop;
  readonly #disk: VirtualDisk | undefined;
  readonly #lives = new ReplaySubject<Observable<RuntimeEvent>>(1);
  #survivors: readonly Survivor[] = [];

  constructor(workshop: Workshop, disk: VirtualDisk | undefined) {
    this.#workshop = workshop;
    this.#disk = disk;
    this.events = this.#lives.pipe(mergeAll());
    this.ensemble = this.#boot();
  }

  get peers(): readonly string[] {
    return [...(this.ensemble.network?.peers.keys() ?? [])];
  }

  get components(): readonly Component[] {
    return this.ensemble.crashed ? [] : new EnsembleHost(this.ensemble).components;
  }

  component<A, T>(spec: ComponentSpec<A, T>): Component {
    return new EnsembleHost(this.ensemble).component(spec);
  }

  waiting(): Waiting[] {
    return this.ensemble.crashed ? [] : new EnsembleHost(this.ensemble).waiting();
  }

  async close(): Promise<void> {
    await this.#workshop.finish(new EnsembleHost(this.ensemble).close());
    this.retire();
  }

  retire(): void {
    this.#lives.complete();
  }

  crash(): void {
    const { ensemble } = this;
    if (ensemble.closing !== undefined) return;
    this.#survivors = [...(ensemble.store?.shelves ?? [])].flatMap(({ member, blueprint }) =>
      member.visible && blueprint ? [{ blueprint, handle: member.handle }] : [],
    );
    crash(ensemble);
    void this.#disk?.close();
  }

  restart(): void {
    this.crash();
    if (!this.ensemble.crashed) throw new Error("a runtime that has closed cannot restart");
    this.ensemble = this.#boot();
  }

  #boot(): Ensemble {
    const ensemble = this.#workshop.ensemble();
    const freshId = this.#workshop.token();
    ensemble.store = this.#disk && new Store(ensemble, this.#disk, freshId);
    this.id = ensemble.store?.id ?? freshId;
    this.#lives.next(ensemble.events);
    for (const { blueprint, handle } of this.#survivors) addComponent(ensemble, blueprint, handle);
    for (const shelf of ensemble.store?.shelves ?? []) shelf.provisional = shelf.member.visible;
    this.#workshop.connect(ensemble, this.id, this);
    return ensemble;
  }
}

interface Survivor {
  readonly blueprint: Parameters<typeof addComponent>[1];
  readonly handle: Component | undefined;
}
