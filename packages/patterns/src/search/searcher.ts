import type { Frame, Identity, Key, Local, Stop, Values } from "./frame.ts";
import type { Plan } from "./plan.ts";

/** A search on its way to a neighbour. */
export interface Hop {
  /** It goes to fill the next slot, to go on from an earlier slot's node, or to act. */
  readonly type: "fill" | "detour" | "act";
  readonly program: string;
  /** The snapshot that it belongs to, if any. */
  readonly nonce: string | undefined;
  readonly plan: number;
  /** The sender's slot. */
  readonly from: number;
  readonly path: readonly Stop[];
  readonly values: Values;
}

/** What a search needs of the node that it is at. */
export interface Site<Contact extends Identity> extends Identity, Local {
  readonly program: string;
  contacts(): readonly Contact[];
  forward(to: Contact, hop: Hop, plan: Plan): void;
  matched(plan: Plan, path: readonly Stop[]): void;
}

const NONE: readonly never[] = [];

function pack(frame: Frame, registers: readonly number[]): Values {
  return registers.length === 0 ? NONE : registers.map((register) => frame.registers[register]);
}

function has(stops: readonly Identity[], key: Key): boolean {
  for (const stop of stops) if (stop.key === key) return true;
  return false;
}

/** LDP-Basic: one search during its stay at one node. */
export class Searcher<Contact extends Identity> implements Frame {
  readonly local: Site<Contact>;
  readonly registers: Frame["registers"];
  path: readonly Stop[];
  latest: Frame["latest"];
  readonly #plan: Plan;
  readonly #nonce: string | undefined;

  constructor(site: Site<Contact>, plan: Plan, nonce?: string, path: readonly Stop[] = NONE) {
    this.local = site;
    this.registers = new Array(plan.registers);
    this.path = path;
    this.latest = site;
    this.#plan = plan;
    this.#nonce = nonce;
  }

  /** Puts this node in the next slot, unless the predicate then fails. */
  admits(via = -1): Stop | undefined {
    const site = this.local;
    const step = this.#plan.steps[this.path.length];
    const around = step?.lists ? site.contacts().map(({ key }) => key) : undefined;
    const stop = { key: site.key, id: site.id, via, around };
    this.latest = stop;
    return step !== undefined && (step.visit?.(this) ?? true) ? stop : undefined;
  }

  /** Fills the next slot with this node, and acts if that makes a match. True if the search is to `depart`. */
  fill(via = -1): boolean {
    const stop = this.admits(via);
    if (stop === undefined) return false;
    this.path = [...this.path, stop];
    if (this.path.length < this.#plan.steps.length) return true;
    this.local.matched(this.#plan, this.path);
    this.#act(this.path.length - 1);
    return false;
  }

  depart(): void {
    this.#spread(this.path.length - 1, undefined);
  }

  resume({ type, from, values }: Hop): void {
    const { path } = this;
    const { steps } = this.#plan;
    const carried = (type === "fill" ? steps[path.length]?.before : steps[path.length - 1]?.after) ?? NONE;
    for (let i = 0; i < carried.length; i++) this.registers[carried[i] ?? 0] = values[i];
    if (type === "fill") {
      if (!this.#hearsFromLater(from) && this.fill(from)) this.depart();
      return;
    }
    const slot = path.findIndex(({ key }) => key === this.local.key);
    if (type === "act") this.#act(slot);
    else this.#spread(slot, from);
  }

  /** A neighbour of several slots' nodes is offered the search by each, and takes it from the latest alone. */
  #hearsFromLater(from: number): boolean {
    const { path } = this;
    return from < path.length - 1 && path.some(({ key }, slot) => slot > from && has(this.local.contacts(), key));
  }

  #spread(slot: number, sender: number | undefined): void {
    const { path } = this;
    const step = this.#plan.steps[path.length];
    if (step === undefined) return;
    let hop: Hop | undefined;
    for (const contact of this.local.contacts()) {
      this.latest = contact;
      if (has(path, contact.key) || step.choose?.(this) === false) continue;
      if (hop === undefined || step.personal) hop = this.#hop("fill", slot, step.before);
      this.local.forward(contact, hop, this.#plan);
    }
    if (step.chained) return;
    // The slots form a tree, by where the search came from, and so a detour reaches each of their nodes once.
    path.forEach(({ via }, other) => {
      if (other !== sender && (via === slot || other === path[slot]?.via)) this.#pass("detour", slot, other);
    });
  }

  #act(slot: number): void {
    const { action } = this.#plan;
    if (action === undefined) return;
    if (action.slot === slot) {
      action.apply(this);
      return;
    }
    const viaOf = (of: number): number => this.path[of]?.via ?? -1;
    let below = action.slot;
    while (below > slot && viaOf(below) !== slot) below = viaOf(below);
    this.#pass("act", slot, below > slot ? below : viaOf(slot));
  }

  /** Sends to the node in another slot. If that is a neighbour no more, the search ends. */
  #pass(type: "detour" | "act", from: number, to: number): void {
    const { path } = this;
    const contact = this.local.contacts().find(({ key }) => key === path[to]?.key);
    const carried = this.#plan.steps[path.length - 1]?.after ?? NONE;
    if (contact !== undefined) this.local.forward(contact, this.#hop(type, from, carried), this.#plan);
  }

  #hop(type: Hop["type"], from: number, carried: readonly number[]): Hop {
    const { program } = this.local;
    return {
      type,
      program,
      nonce: this.#nonce,
      plan: this.#plan.index,
      from,
      path: this.path,
      values: pack(this, carried),
    };
  }
}
