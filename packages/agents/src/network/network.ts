import { type Clock, ProtocolError } from "#base";
import { Mesh, NetworkError, type Session, type SessionListener } from "#ports";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";
import type { PeerEvent } from "../events.ts";
import { Inspection } from "../inspection/inspection.ts";
import { Followers } from "../neighbours/followers.ts";
import { FOLLOW } from "../neighbours/news.ts";
import { Peer } from "./asking/peer.ts";
import { Calls } from "./calls.ts";
import { Directory } from "./directory.ts";
import { checkMessage, isRequest } from "./messages.ts";
import { Grant } from "./serving/grant.ts";
import { Service } from "./serving/service.ts";

/** Something that waits, and so asks each peer that joins too. */
export interface Standing {
  peerJoined(peer: Peer): void;
}

export interface NetworkSettings {
  readonly id: string;
  /** For heartbeats and repeats. A simulation tells these from the timers that keep it running. */
  readonly clock: Clock;
  readonly secret: string | undefined;
  token(): string;
}

/** How long a closing runtime waits for its last words to be acknowledged and its last grants to be settled. */
const FAREWELL = 1000;
const FAREWELL_STEP = 5;

/** The protocol, between a runtime's components and its sessions. It knows no socket. */
export class Network implements SessionListener {
  readonly ensemble: Ensemble;
  readonly mesh: Mesh;
  readonly directory: Directory;
  readonly calls = new Calls();
  readonly followers = new Followers();
  readonly inspection = new Inspection(this);
  readonly peers = new Map<string, Peer>();
  readonly standing = new Set<Standing>();
  readonly #services = new Map<string, Service>();
  readonly #stopExpecting: () => void;

  constructor(ensemble: Ensemble, { id, clock, secret, token }: NetworkSettings) {
    const { store, limits } = ensemble;
    const { sessionTimeout } = ensemble.environment;
    const life = token();
    const remembered = [...(store?.sessions ?? [])];
    this.ensemble = ensemble;
    this.directory = new Directory(ensemble, life);
    for (const [peer, session] of remembered)
      this.#services.set(peer, new Service(this, peer, session.life, session.memories));
    this.mesh = new Mesh({
      id,
      life,
      clock,
      secret,
      token,
      timeout: sessionTimeout,
      frameBytes: limits.frameBytes,
      unsentBytes: limits.unsentBytes,
      sessions: new Map(remembered.map(([peer, session]) => [peer, session.id])),
      listener: this,
    });
    this.#stopExpecting = clock.at(clock.now() + sessionTimeout, () => {
      this.directory.stopExpecting();
      ensemble.settle();
    });
    ensemble.network = this;
    for (const { scopes } of ensemble.index.members)
      for (const scope of scopes.toArray()) for (const pending of scope.toArray()) pending.reachOut();
  }

  opened(session: Session, resumed: boolean): void {
    const { peer: id, life } = session;
    const earlier = this.#services.get(id);
    const service = earlier?.life === life ? earlier : new Service(this, id, life);
    if (service !== earlier) earlier?.end("it has restarted");
    service.session = session;
    this.#services.set(id, service);
    this.ensemble.store?.saveSession(id, session);
    const known = resumed ? this.peers.get(id) : undefined;
    if (known !== undefined) known.resume(session);
    else {
      const peer = new Peer(session, this.ensemble.limits.unsentBytes);
      this.peers.set(id, peer);
      for (const standing of this.standing) standing.peerJoined(peer);
      for (const neighbourhood of this.ensemble.neighbourhoods.values()) neighbourhood.follow(peer);
    }
    this.#emit(id, known === undefined ? "joined" : "restarted");
  }

  received(id: string, input: unknown): void {
    const message = checkMessage(input);
    try {
      const service = this.#services.get(id);
      if (message.type === "call" && message.name === FOLLOW)
        service?.attempt(message.op, () => this.followers.serve(service, message));
      else if (isRequest(message)) service?.receive(message);
      else if (message.type === "left") this.peers.get(id)?.left(message.address);
      else this.peers.get(id)?.exchanges.get(message.op)?.receive(message);
    } catch (cause) {
      if (cause instanceof ProtocolError) throw cause;
      // Whatever a peer's message sets off, such as a fault in a user's repository, costs that session and not the process.
      const error = new NetworkError(`a ${message.type} from runtime ${id} could not be handled: ${cause}`, { cause });
      this.ensemble.defer(() => this.ensemble.environment.onError(error));
      throw new ProtocolError(`its ${message.type} could not be handled`);
    } finally {
      this.ensemble.settle();
    }
  }

  ended(id: string, reason: string): void {
    const [peer, service] = [this.peers.get(id), this.#services.get(id)];
    this.peers.delete(id);
    this.#services.delete(id);
    service?.end(reason);
    peer?.end(reason);
    this.ensemble.store?.saveSession(id, undefined);
    if (peer !== undefined) this.#emit(id, "left", reason);
    this.ensemble.settle();
  }

  /** Refuses a new action that would go to every peer while one of them is too far behind. */
  checkRoom(): void {
    for (const peer of this.peers.values()) peer.checkRoom();
  }

  memberLeft(member: Member): void {
    const address = this.directory.withdraw(member);
    if (address === undefined || this.ensemble.closing !== undefined) return;
    for (const { session } of this.#services.values()) session?.send(JSON.stringify({ type: "left", address }));
  }

  /** Lets what is under way end, within a bound, and then tells the peers that this runtime is gone. */
  async close(): Promise<void> {
    const { clock } = this.ensemble;
    for (const { open } of this.#services.values())
      for (const each of [...open.values()]) if (!(each instanceof Grant)) each.cancel();
    const busy = (): boolean =>
      !this.mesh.drained ||
      [...this.peers.values()].some(({ exchanges }) => exchanges.size > 0) ||
      [...this.#services.values()].some(
        ({ open, session }) => session && [...open.values()].some((each) => each instanceof Grant),
      );
    for (let waited = 0; waited < FAREWELL && busy(); waited += FAREWELL_STEP) {
      await new Promise<void>((resolve) => clock.at(clock.now() + FAREWELL_STEP, resolve));
    }
    this.#stopExpecting();
    this.mesh.close("it has closed");
  }

  /** Releases everything after a crash, once the mesh has fallen silent. */
  kill(): void {
    this.#stopExpecting();
    for (const id of [...this.#services.keys()]) this.ended(id, "this runtime has crashed");
  }

  #emit(peer: string, change: PeerEvent["change"], reason?: string): void {
    const { ensemble } = this;
    if (ensemble.events.observed) ensemble.emit({ type: "peer", time: ensemble.clock.now(), peer, change, reason });
    ensemble.settle();
  }
}
