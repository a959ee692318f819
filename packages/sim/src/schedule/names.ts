import type { RuntimeCore, TracedScope } from "#agents";

/** Names a simulation's agents and runtimes, alike in every run that has made the same choices so far. */
export class Names {
  readonly #given = new WeakMap<object, string>();
  readonly #uses = new Map<string, number>();

  /** A name that nothing else has. */
  unique(wish: string): string {
    const uses = (this.#uses.get(wish) ?? 0) + 1;
    this.#uses.set(wish, uses);
    return uses === 1 ? wish : this.unique(`${wish} (${uses})`);
  }

  /** Every life of a runtime has the same name. */
  setRuntime(core: RuntimeCore, name: string): void {
    this.#given.set(core, name);
  }

  ofRuntime(core: RuntimeCore): string {
    return this.#given.get(core) ?? "main";
  }

  ofScope(scope: TracedScope): string {
    let name = this.#given.get(scope);
    if (name === undefined) {
      name = this.unique(`${scope.member.id}/${scope.agent ?? "handle"}`);
      this.#given.set(scope, name);
    }
    return name;
  }
}
