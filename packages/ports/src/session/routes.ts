import { checker, type Infer, schema as s } from "#base";
import type { Link } from "../port.ts";

const NEIGHBOUR = s.record({ id: s.token, addresses: s.list(s.text, 16), host: s.optional(s.text) });
const GOSSIP = s.record({
  type: s.oneOf("peers"),
  addresses: s.list(s.text, 16),
  neighbours: s.list(NEIGHBOUR, 10_000),
});

/** A runtime that another has a link to, with the addresses that it listens on and the host that it was seen at. */
export type Neighbour = Infer<typeof NEIGHBOUR>;
export type Gossip = Infer<typeof GOSSIP>;
export const checkGossip = checker(GOSSIP, "peers");

/** Who has a link to whom: this runtime's own links, and what each peer has said of its. */
export class Routes {
  readonly #self: string;
  readonly #direct = new Map<string, Link>();
  readonly #gossip = new Map<string, Gossip>();
  /** For each runtime that is only reached through others, the neighbour to hand its frames to. */
  #via: Map<string, string> | undefined;

  constructor(self: string) {
    this.#self = self;
  }

  linkTo(peer: string): Link | undefined {
    return this.#direct.get(peer);
  }

  hasHeard(peer: string): boolean {
    return this.#gossip.has(peer);
  }

  setLink(peer: string, link: Link | undefined): void {
    if (link === undefined) this.#direct.delete(peer);
    else this.#direct.set(peer, link);
    this.#via = undefined;
  }

  dropLink(link: Link): void {
    for (const [peer, each] of this.#direct) if (each === link) this.setLink(peer, undefined);
  }

  setGossip(peer: string, gossip: Gossip | undefined): void {
    if (gossip === undefined) this.#gossip.delete(peer);
    else this.#gossip.set(peer, gossip);
    this.#via = undefined;
  }

  /** The neighbours worth telling others of. Those who all share this runtime's only port know each other anyway. */
  neighbours(): Neighbour[] {
    const links = new Set(this.#direct.values());
    if (links.size === 1 && [...links][0]?.shared) return [];
    return [...this.#direct].map(([id, link]) => ({
      id,
      addresses: this.#gossip.get(id)?.addresses ?? [],
      host: link.remoteHost,
    }));
  }

  /** The runtimes that others have a link to, and this one has not. */
  get distant(): Iterable<string> {
    return this.#paths().keys();
  }

  /** What the peers say of where a runtime listens, each with the link on which they said it. */
  sightings(id: string): { readonly neighbour: Neighbour; readonly link: Link | undefined }[] {
    return [...this.#gossip].flatMap(([peer, { neighbours }]) =>
      neighbours.filter((each) => each.id === id).map((neighbour) => ({ neighbour, link: this.#direct.get(peer) })),
    );
  }

  /** False if no way there is known. */
  send(to: string, frame: string, except?: Link): boolean {
    const direct = this.#direct.get(to);
    const hop = direct === undefined ? this.#paths().get(to) : to;
    const link = direct ?? (hop === undefined ? undefined : this.#direct.get(hop));
    if (link === undefined || link === except) return false;
    link.send(frame, hop);
    return true;
  }

  #paths(): Map<string, string> {
    if (this.#via !== undefined) return this.#via;
    // Breadth first: a Map's iterator also visits what is added on the way.
    const reached = new Map([...this.#direct.keys()].map((peer) => [peer, peer]));
    for (const [peer, hop] of reached) {
      for (const { id } of this.#gossip.get(peer)?.neighbours ?? [])
        if (id !== this.#self && !reached.has(id)) reached.set(id, hop);
    }
    this.#via = new Map([...reached].filter(([peer, hop]) => peer !== hop));
    return this.#via;
  }
}
