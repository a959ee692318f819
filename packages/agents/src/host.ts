import type { Observable } from "rxjs";
import { addComponent } from "./agent/actor.ts";
import type { Component } from "./agent/api.ts";
import { close } from "./component/life-cycle.ts";
import { type ComponentSpec, toBlueprint } from "./component/spec.ts";
import type { Ensemble } from "./ensemble/ensemble.ts";
import type { RuntimeEvent } from "./events.ts";

/** An action that has not ended. */
export interface Waiting {
  readonly component: string;
  /** Undefined for an action made through the component's handle. */
  readonly agent: string | undefined;
  /** Such as `get ("job", ?:number) from "queue"`. */
  readonly waitsFor: string;
}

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
  /** Stops every agent and sensor, and resolves once they have cleaned up. */
  close(): Promise<void>;
}

/** What a runtime and a simulation have in common. */
export class EnsembleHost implements Host {
  readonly events: Observable<RuntimeEvent>;
  readonly #ensemble: Ensemble;

  constructor(ensemble: Ensemble) {
    this.#ensemble = ensemble;
    this.events = ensemble.events.asObservable();
  }

  /** For sibling packages. */
  static ensembleOf(host: Host): Ensemble {
    if (host instanceof EnsembleHost) return host.#ensemble;
    throw new TypeError("expected a runtime that createRuntime made");
  }

  get components(): readonly Component[] {
    return [...this.#ensemble.index.members].flatMap((member) => member.handle ?? []);
  }

  component<A, T>(spec: ComponentSpec<A, T>): Component {
    return addComponent(this.#ensemble, toBlueprint(this.#ensemble, spec));
  }

  waiting(): Waiting[] {
    return [...this.#ensemble.index.members].flatMap(({ id, scopes }) =>
      scopes
        .toArray()
        .flatMap((scope) => scope.waits().map((waitsFor) => ({ component: id, agent: scope.agent, waitsFor }))),
    );
  }

  close(): Promise<void> {
    return close(this.#ensemble);
  }
}

export const { ensembleOf } = EnsembleHost;
