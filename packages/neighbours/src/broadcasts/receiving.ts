import { audienceOf, deliverBroadcast, type Member, type Party, type RuntimeCore } from "#agents";
import { InvalidValueError, LimitError, ParseError } from "#base";
import { decodePredicate, decodeTuple } from "#knowledge";
import { decodeParty, encodeParty, type Peer } from "#protocol";
import { type Addressing, type Copy, FOUND } from "./messages.ts";

/** Takes the broadcasts of a runtime's peers. Reach, the target and the receivers' policies are judged here. */
export class BroadcastReceiver {
  readonly #core: RuntimeCore;
  /** The peers that have sent something unreadable. One with wider limits will do so again and again. */
  readonly #reported = new WeakSet<Peer>();

  constructor(core: RuntimeCore) {
    this.#core = core;
  }

  receive(copy: Copy, peer: Peer, age: number): void {
    const core = this.#core;
    const { ttl = Infinity, at } = copy;
    if (ttl <= age) return;
    const sender = decodeParty(core, copy.subject);
    if (peer.claims.objectionTo(sender) !== undefined) return;
    const permitted = at && new Set(at);
    const receivers = this.#audience(sender, copy, peer).filter(({ address }) => permitted?.has(address) ?? true);
    const tuple =
      receivers.length === 0 ? undefined : this.#read(sender, peer, () => decodeTuple(copy.tuple, core.limits));
    const expires = ttl === Infinity ? undefined : core.clock.now() + ttl - age;
    if (tuple !== undefined) deliverBroadcast({ sender, tuple, target: undefined, expires }, receivers);
  }

  /** Tells a sender with a policy who would get its broadcast. */
  answer(id: number, addressing: Addressing, peer: Peer): void {
    const audience = this.#audience(decodeParty(this.#core, addressing.subject), addressing, peer);
    const receivers = audience.map((member) => ({ address: member.address, party: encodeParty(member) }));
    peer.sendDatagram(FOUND.encode({ id, receivers }));
  }

  #audience(sender: Party, { name, where }: Addressing, peer: Peer): Member[] {
    if (where === undefined) return audienceOf(sender, name);
    const group = this.#read(sender, peer, () => decodePredicate(where, this.#core.limits));
    return group === undefined ? [] : audienceOf(sender, group);
  }

  /** Undefined for input that a `put` would be answered with an error for. A broadcast has nobody to answer. */
  #read<T>(sender: Party, peer: Peer, decode: () => T): T | undefined {
    try {
      return decode();
    } catch (error) {
      if (!(error instanceof LimitError || error instanceof InvalidValueError || error instanceof ParseError))
        throw error;
      if (!this.#reported.has(peer)) this.#core.report(sender.id, `a broadcast from runtime ${peer.name}`, error);
      this.#reported.add(peer);
      return undefined;
    }
  }
}
