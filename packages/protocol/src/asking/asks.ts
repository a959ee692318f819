import { type Demand, isNamedHere, type OutgoingRead, type RemoteRequests, type Target } from "#agents";
import { shortestText } from "#knowledge";
import type { Answer } from "../messages.ts";
import { encodePattern } from "../wire.ts";
import { Ask, type AskState, type WantRequest } from "./ask.ts";
import { type Offered, OfferScreen } from "./offered.ts";
import type { Peer, PeerList, PeerListener } from "./peer.ts";

/** What the peers have said about one ask, beyond its state. */
interface Hints {
  /** Whether the peer has a component with the name that was asked for. */
  named: boolean;
  /** Whether a policy on either side holds a tuple back, so that any change of the subject may matter. */
  withheld: boolean;
}

/** A read's request. Every key is spelt out, since extending a spread object takes the engine's slowest path. */
export function wantOf(
  { action, pattern }: Demand,
  target: Target,
  { mode, tell, lease, retry, declines }: Pick<WantRequest, "mode" | "tell" | "lease" | "retry" | "declines">,
): WantRequest {
  const [name, where] = typeof target === "string" ? [target, undefined] : [undefined, shortestText(target)];
  const template = encodePattern(pattern);
  return { type: "want", action, template, name, where, mode, tell, lease, retry, declines, op: 0 };
}

/** One read's asks, one for each peer. It wakes the read whenever one of them has news. */
export abstract class Asks implements PeerListener, RemoteRequests {
  protected readonly read: OutgoingRead;
  protected readonly screen: OfferScreen;
  /** An ask is taken out when it is abandoned, or when its tuple goes to the read. */
  protected readonly asks = new Map<Ask, Hints>();
  readonly #want: WantRequest;

  constructor({ peers }: PeerList, read: OutgoingRead, want: WantRequest) {
    this.read = read;
    this.screen = new OfferScreen(read);
    this.#want = want;
    for (const peer of peers.values()) this.peerJoined(peer);
  }

  get readsEveryAttribute(): boolean {
    return [...this.asks.values()].some(({ withheld }) => withheld);
  }

  peerJoined(peer: Peer): void {
    if (!peer.claims.mayHost(this.read.target)) return;
    const ask = new Ask(peer, this.read.subject, this.#want, (news, answer) => this.#hear(news, answer));
    this.asks.set(ask, { named: false, withheld: false });
  }

  /** Once one runtime has reported the name that was asked for, the read waits only a little longer for the others. */
  undecided(): boolean {
    if (this.some("accepting")) return true;
    if (!this.some("asked") && !this.some("offered") && !this.some("returning")) return false;
    const { subject, target, pending } = this.read;
    const named = isNamedHere(subject, target) || [...this.asks.values()].some((hints) => hints.named);
    return !named || (!this.awaitsOnlySilent && pending.stillWaitsForPeers());
  }

  get awaitsOnlySilent(): boolean {
    for (const { state, peer } of this.asks.keys()) {
      if (state.name !== "waiting" && state.name !== "over" && !(state.name === "asked" && peer.silent)) return false;
    }
    return true;
  }

  stop(): void {
    for (const ask of this.asks.keys()) this.abandon(ask);
  }

  protected some(state: AskState["name"]): boolean {
    for (const ask of this.asks.keys()) if (ask.state.name === state) return true;
    return false;
  }

  /** Accepts those of the offered tuples that the template's checks and the subject's policy allow. False if that is none. */
  protected acceptPermitted(ask: Ask, offered: readonly Offered[]): boolean {
    const items = this.screen.permitted(offered);
    const hints = this.asks.get(ask);
    const unfit = items.length > 0 ? [] : offered.filter((item) => !this.screen.fits(item));
    if (hints !== undefined) hints.withheld ||= items.length === 0 && unfit.length < offered.length;
    ask.accept(items, unfit);
    return items.length > 0;
  }

  protected abandon(ask: Ask): void {
    this.asks.delete(ask);
    ask.abandon();
  }

  #hear(ask: Ask, answer: Answer | undefined): void {
    const hints = this.asks.get(ask);
    if (hints === undefined) return;
    if (answer?.type === "none") hints.named = answer.named === true;
    else if (answer?.type === "withheld") hints.withheld = true;
    else if (answer?.type === "error") this.read.pending.cancel(ask.peer.errorFrom(answer));
    // The lease of a loan has run out before the read could use it.
    else if (answer?.type === "closed" && this.#want.mode === "loan") this.peerJoined(ask.peer);
    this.read.wake();
  }
}
