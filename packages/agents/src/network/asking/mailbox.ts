import { AgeQueue, formatTuple, type Tuple } from "#knowledge";
import { denial, refusedBy } from "../../actions/authorise.ts";
import { Charges } from "../../actions/move-on.ts";
import type { Put } from "../../actions/put.ts";
import type { Member } from "../../ensemble/member.ts";
import type { Party } from "../../ensemble/party.ts";
import { SessionLostError } from "../../errors.ts";
import { type Answer, expected, type WireHolder } from "../messages.ts";
import type { Network, Standing } from "../network.ts";
import { decodeParty, encodeTuple } from "../wire.ts";
import type { Peer } from "./peer.ts";
import { Query } from "./query.ts";

interface Binding {
  readonly peer: Peer;
  readonly address: string;
  /** Its attributes, while they are fresh enough for the subject's policy to judge by. */
  party: Party | undefined;
}

/**
 * One component's puts to one name elsewhere. It finds a component with that name, stays with it, and keeps the puts
 * in order when it has to find another.
 */
export class Mailbox implements Standing {
  readonly #network: Network;
  readonly #subject: Member;
  readonly #name: string;
  readonly #queue = new AgeQueue<Put>();
  readonly #searches = new Map<Peer, Query>();
  readonly #unanswered = new Set<Peer>();
  #binding: Binding | undefined;
  #flying = 0;
  /** Whether a put has been held back until the component is looked at again. */
  #needsLook = false;
  #revision = 0;

  constructor(network: Network, subject: Member, name: string) {
    this.#network = network;
    this.#subject = subject;
    this.#name = name;
  }

  /** Whether the name is taken by a component elsewhere, so that a namesake here must not get the next put. */
  get engaged(): boolean {
    return this.#binding !== undefined || this.#flying > 0;
  }

  get undecided(): boolean {
    return this.engaged || this.#unanswered.size > 0;
  }

  enqueue(put: Put): void {
    this.#queue.add(put);
    this.review();
  }

  dequeue(put: Put): void {
    if (!this.#queue.remove(put)) return;
    if (this.#queue.size === 0) this.review();
    else if (this.#binding !== undefined) this.#queue.oldest?.wake();
  }

  /** Sends a put if its turn has come. */
  send(put: Put, tuple: Tuple): boolean {
    const binding = this.#binding;
    const subject = this.#subject;
    if (binding === undefined || !this.#hasRoom || (this.#queue.oldest ?? put).age < put.age) return false;
    const { peer, address, party } = binding;
    // A policy needs the attributes as they are now, and a choose must not give up its other branches for a name that is gone.
    if (party === undefined && (subject.policy !== undefined || put.pending.hasAlternatives)) {
      this.#needsLook = true;
      if (put.pending.waiting) this.review();
      return false;
    }
    peer.checkRoom();
    this.#flying++;
    put.pending.commit();
    const refusal = party && denial("put", tuple, subject, party);
    if (refusal !== undefined) {
      put.pending.reject(refusal);
      this.#landed();
      return true;
    }
    const charges = new Charges();
    if (party !== undefined) charges.add(0, "put", tuple, subject, party);
    new Query(peer, subject, {
      request: (op, again) => {
        const request = { type: "put", op, tuple: encodeTuple(tuple), at: [address] } as const;
        return again ? { ...request, again } : request;
      },
      answered: (answer, again) => void this.#answered(put, tuple, binding, charges, answer, again),
      failed: (error) => {
        if (error instanceof SessionLostError)
          error.message += `; the put to "${this.#name}" may or may not have been stored`;
        charges.settle(() => !(error instanceof SessionLostError));
        put.pending.reject(error);
        this.#landed();
      },
    });
    return true;
  }

  peerJoined(peer: Peer): void {
    this.#search(peer);
  }

  /** Starts or ends the searches that the queue needs now. */
  review(): void {
    const { peers, standing } = this.#network;
    const binding = this.#binding;
    const waiting = this.#queue.size > 0;
    if (waiting && !this.engaged) {
      standing.add(this);
      if (this.#revision !== this.#subject.revision) for (const search of this.#searches.values()) search.update();
      this.#revision = this.#subject.revision;
      if (this.#searches.size < peers.size) for (const peer of peers.values()) this.#search(peer);
    } else if (waiting && binding !== undefined) {
      if (this.#needsLook) this.#search(binding.peer);
    } else {
      this.#stopSearching();
      if (!waiting && !this.engaged) this.#subject.mailboxes?.delete(this.#name);
    }
  }

  readonly unbind = (): void => {
    const { peer, address = "" } = this.#binding ?? {};
    const others = peer?.bindings.get(address);
    if (others?.delete(this.unbind) && others.size === 0) peer?.bindings.delete(address);
    this.#binding = undefined;
    this.#stopSearching();
    this.#wakeAll();
  };

  /** Within a range, one put may miss and the next arrive, so they go one at a time to stay in order. */
  get #hasRoom(): boolean {
    return this.#flying === 0 || !this.#subject.ensemble.environment.needsPositions;
  }

  #answered(put: Put, tuple: Tuple, binding: Binding, charges: Charges, answer: Answer, again: boolean): void {
    const { count, denied } = expected("stored", answer);
    charges.settle(() => count === 0);
    if (count > 0) put.stored();
    else if (denied) put.pending.reject(refusedBy(this.#name, "put", tuple, this.#subject));
    else {
      if (this.#binding === binding) this.unbind();
      // After a restart, the component may have had the tuple before it died, and then no namesake may get it too.
      if (again) {
        const message = `"${this.#name}" did not survive a restart, and may have stored ${formatTuple(tuple)} before`;
        put.pending.reject(new SessionLostError(message));
      } else put.pending.reopen();
    }
    this.#landed();
  }

  #landed(): void {
    if (--this.#flying === 0 && (this.#binding === undefined || this.#queue.size > 0)) this.#wakeAll();
  }

  #wakeAll(): void {
    for (const put of this.#queue.toArray()) put.wake();
    this.review();
  }

  #search(peer: Peer): void {
    if (this.#searches.has(peer)) return;
    const wait = this.#binding === undefined;
    const end = (): void => {
      this.#searches.delete(peer);
      this.#unanswered.delete(peer);
    };
    this.#unanswered.add(peer);
    const search = new Query(peer, this.#subject, {
      request: (op) => ({ type: "find", op, name: this.#name, wait }),
      answered: (answer) => {
        const { holders } = expected("found", answer);
        const open = wait && holders.length === 0;
        if (!open) {
          end();
          this.#found(peer, holders);
        } else if (this.#unanswered.delete(peer) && this.#unanswered.size === 0) this.#wakeAll();
        return open;
      },
      failed: (error) => {
        end();
        if (!(error instanceof SessionLostError)) for (const put of this.#queue.toArray()) put.pending.reject(error);
        this.#wakeAll();
      },
    });
    this.#searches.set(peer, search);
  }

  #stopSearching(): void {
    this.#network.standing.delete(this);
    for (const search of this.#searches.values()) search.cancel();
    this.#searches.clear();
    this.#unanswered.clear();
  }

  #found(peer: Peer, holders: readonly WireHolder[]): void {
    const { ensemble } = this.#subject;
    const holder = holders.find(({ address }) => address === (this.#binding?.address ?? address));
    if (holder === undefined) {
      this.unbind();
      return;
    }
    const { address } = holder;
    const binding = this.#binding ?? { peer, address, party: undefined };
    this.#binding = binding;
    this.#needsLook = false;
    peer.bindings.set(address, (peer.bindings.get(address) ?? new Set()).add(this.unbind));
    this.#stopSearching();
    binding.party = decodeParty(ensemble, holder.party);
    this.#wakeAll();
    ensemble.room.drain();
    binding.party = undefined;
    this.review();
  }
}
