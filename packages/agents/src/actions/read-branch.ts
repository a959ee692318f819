import { formatPattern, type Pattern, readsOf } from "#knowledge";
import type { LocalRead } from "../model/effect.ts";
import type { Member } from "../model/member.ts";
import type { Peers, RemoteRequests } from "../model/peers.ts";
import type { Intent } from "../model/tracer.ts";
import type { Demand, IndexKey, Target } from "../model/waiter.ts";
import type { WaiterIndex } from "../model/waiter-index.ts";
import { Branch } from "./branch.ts";
import { hasMatchAt } from "./matches.ts";
import type { Pending } from "./pending.ts";
import { addresses, formatTarget, isNamedHere } from "./target.ts";

/** What all reads share: they wait in an index of the waiting room, and ask the other runtimes too. */
export abstract class ReadBranch<Remote extends RemoteRequests> extends Branch implements Demand {
  // These are declared and then assigned for the reason that `Branch` gives.
  declare readonly action: "get" | "qry";
  declare readonly pattern: Pattern;
  declare readonly target: Target | undefined;
  declare filedIn: object | undefined;
  declare filedUnder: IndexKey | undefined;
  declare protected remote: Remote | undefined;

  constructor(pending: Pending, action: "get" | "qry", pattern: Pattern, target: Target | undefined) {
    super(pending);
    this.action = action;
    this.pattern = pattern;
    this.target = target;
    this.filedIn = undefined;
    this.filedUnder = undefined;
    this.remote = undefined;
  }

  abstract serve(read: LocalRead): void;

  /** Sends its requests to the other runtimes. */
  protected abstract request(peers: Peers, target: Target): Remote;

  get intent(): Intent {
    return { kind: this.action, pattern: this.pattern, target: this.target };
  }

  protected get index(): WaiterIndex {
    return this.subject.core.room.waiting;
  }

  /** Whether it has yet to ask other runtimes whose answers it needs. For a name that is here, it needs no silent one's. */
  protected get awaitsUnaskedPeers(): boolean {
    const { subject, target } = this;
    const { peers } = subject.core;
    if (this.remote !== undefined || target === undefined || !peers?.anyMayHost(target)) return false;
    return !(peers.allSilent && isNamedHere(subject, target));
  }

  addresses(object: Member): boolean {
    const { blocker } = this.pending;
    return (blocker === undefined || blocker.age >= this.age) && addresses(this.subject, this.target, object);
  }

  override listen(): void {
    this.index.add(this);
    if (this.target === undefined) return;
    const { room, reach } = this.subject.core;
    room.enter(this);
    reach.beganWaiting(this.subject);
    this.askPeers();
  }

  override askPeers(): void {
    const { peers } = this.subject.core;
    if (peers !== undefined && this.target !== undefined) this.remote = this.request(peers, this.target);
  }

  override unlisten(): void {
    this.index.remove(this);
    this.remote?.stop();
    this.remote = undefined;
  }

  override reads(name: string): boolean {
    if (this.remote?.readsEveryAttribute) return true;
    if (typeof this.target !== "object") return false;
    const reads = readsOf(this.target, "subject");
    return reads === "any" || reads.has(name);
  }

  override readyAt(object: Member): boolean {
    return hasMatchAt(this, object);
  }

  /** Its place in the index may rest on the subject. */
  refile(): void {
    this.index.remove(this);
    this.index.add(this);
  }

  protected phrase(verb: string): string {
    return `${verb} ${formatPattern(this.pattern)}${formatTarget("from", this.target)}`;
  }
}
