import { type Observable, of } from "rxjs";
import { type Actor, type Runtime, StoppedError, type Target, TimeoutError, type Tuple } from "scel";
import { actorOf, coreOf, type RuntimeCore } from "#agents";
import type { ReadRequest } from "#inspection";
import { adminIn } from "#inspection";
import type { Network, Peer } from "#protocol";
import { networkOf } from "#protocol";
import { localSite, PATIENCE, RemoteSite, type Site } from "./site.ts";
import { byId, type World } from "./world.ts";

/** A runtime and its peers. The admin's actions take the way that any component's do, and have the same promises. */
export class RealWorld implements World {
  readonly home: RuntimeCore;
  readonly network: Network | undefined;
  readonly #site: Site;
  readonly #actor: Actor;
  readonly #remotes = new WeakMap<Peer, Site>();

  constructor(runtime: Runtime) {
    this.home = coreOf(runtime);
    this.network = networkOf(this.home);
    this.#site = localSite(runtime.id, this.home);
    this.#actor = actorOf(adminIn(this.home));
  }

  get cores(): Observable<RuntimeCore> {
    return of(this.home);
  }

  sites(): readonly Site[] {
    this.#checkOpen();
    const { network } = this;
    if (network === undefined) return [this.#site];
    const remotes = Array.from(network.peers.values(), (peer) => {
      const site = this.#remotes.get(peer) ?? new RemoteSite(network, peer);
      this.#remotes.set(peer, site);
      return site;
    });
    return [this.#site, ...remotes.sort(byId)];
  }

  async put(tuple: Tuple, to: Target, signal: AbortSignal): Promise<number> {
    this.#checkOpen();
    if (typeof to !== "string") return this.#actor.put(tuple, { to, signal });
    // To the actor, its own name is itself.
    if (to === this.#actor.id) return 0;
    const { branch } = await this.#actor.choose({ stored: { put: tuple, to }, nobody: { after: 0 } }, { signal });
    return branch === "stored" ? 1 : 0;
  }

  async read(
    { action, pattern, target }: ReadRequest,
    timeout: number | undefined,
    signal: AbortSignal,
  ): Promise<Tuple | undefined> {
    this.#checkOpen();
    // Looking once still takes the peers a moment to answer.
    const verb = timeout === 0 ? (action === "get" ? "tryGet" : "tryQry") : action;
    try {
      return await this.#actor[verb](pattern, { from: target, timeout: timeout === 0 ? PATIENCE : timeout, signal });
    } catch (error) {
      if (error instanceof TimeoutError) return undefined;
      throw error;
    }
  }

  #checkOpen(): void {
    if (this.home.closing !== undefined) throw new StoppedError("the runtime is closed");
  }
}
