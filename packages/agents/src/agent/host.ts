import type { Observable } from "rxjs";
import type { RuntimeCore } from "../model/core.ts";
import type { RuntimeEvent } from "../model/events.ts";
import { addComponent, handleOf } from "./actor.ts";
import type { Component } from "./api.ts";
import { type CloseOptions, drain, toDrainTime } from "./drain.ts";
import { close } from "./life-cycle.ts";
import { type ComponentSpec, checkSpec } from "./spec.ts";
import { type Waiting, waitingIn } from "./waiting.ts";

/** A runtime or a simulation. One function can populate either. */
export interface Host {
  /** Adds a component. Its agents start once the calling code has finished or awaits. */
  component<A, T>(spec: ComponentSpec<A, T>): Component;
  /** The components here, in the order in which they joined. */
  readonly components: readonly Component[];
  /** Everything that happens here. It costs nothing while nobody subscribes. */
  readonly events: Observable<RuntimeEvent>;
  /** Who waits, and for what. */
  waiting(): Waiting[];
  /**
   * Stops every agent and sensor, and resolves once they have cleaned up.
   *
   * @example await runtime.close({ drain: 10_000 });
   */
  close(options?: CloseOptions): Promise<void>;
}

/** A runtime's core, as users see it. Real and simulated runtimes both build on it. */
export class CoreHost implements Host {
  readonly events: Observable<RuntimeEvent>;
  readonly #core: RuntimeCore;

  constructor(core: RuntimeCore) {
    this.#core = core;
    this.events = core.events.asObservable();
  }

  /** For sibling packages. */
  static coreOf(host: Host): RuntimeCore {
    if (host instanceof CoreHost) return host.#core;
    throw new TypeError("expected a runtime that createRuntime made");
  }

  get components(): readonly Component[] {
    return [...this.#core.index.members].flatMap((member) => handleOf(member) ?? []);
  }

  component<A, T>(spec: ComponentSpec<A, T>): Component {
    return addComponent(this.#core, checkSpec(this.#core, spec));
  }

  waiting(): Waiting[] {
    const core = this.#core;
    // A runtime with a network cannot tell which attributes the others have.
    return waitingIn([core], core.peers === undefined);
  }

  close(options?: CloseOptions): Promise<void> {
    const core = this.#core;
    const time = toDrainTime(options);
    return time === undefined || core.closing !== undefined ? close(core) : drain(core, time).then(() => close(core));
  }
}

export const { coreOf } = CoreHost;

/** Adds a component of a simulated runtime's earlier life again, under the handle that it had. */
export function reviveComponent(core: RuntimeCore, spec: ComponentSpec<unknown, unknown>, handle: Component): void {
  addComponent(core, checkSpec(core, spec), handle);
}
