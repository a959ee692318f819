import { type Member, type PendingAction, prepare, Refusal, SessionLostError } from "#agents";
import type { Json, Predicate, Tuple } from "#knowledge";
import { expected } from "../messages.ts";
import { decodeParty, encodeTuple } from "../wire.ts";
import type { Peer } from "./peer.ts";
import { Query } from "./query.ts";
import { type Receiver, Verdicts } from "./verdicts.ts";

/** The receivers at one peer that the subject's policy has yet to judge, in the order in which they joined. */
interface Remainder {
  readonly peer: Peer;
  readonly receivers: readonly Receiver[];
  /** How many to judge for the next request. It shrinks after a miss, so that many misses waste little judging. */
  readonly most: number;
}

/**
 * A group `put` at the peers that there are when it starts. Without a policy it is one request to each. A policy must
 * see each receiver's attributes, so then the receivers are found first. A peer that is lost counts for none.
 *
 * If the policy changes with use, each receiver that does not store the tuple costs a further request, since the
 * receivers after it must be judged again.
 */
export class GroupPutAtPeers {
  readonly count: Promise<number>;
  readonly #subject: Member;
  readonly #tuple: Tuple;
  readonly #request: { readonly type: "put"; readonly tuple: Json[]; readonly where: string };
  readonly #pending: PendingAction;
  #resolve: (count: number) => void = () => {};
  #reject: (error: Error) => void = () => {};
  #unfinishedPeers: number;
  #stored = 0;
  /** How many requests with reserved charges are unanswered. */
  #flying = 0;
  /** These wait for such an answer, since a refund may let the policy permit more. */
  readonly #postponed: Remainder[] = [];

  constructor(peers: readonly Peer[], subject: Member, tuple: Tuple, group: Predicate, pending: PendingAction) {
    this.count = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#subject = subject;
    this.#tuple = tuple;
    this.#request = { type: "put", tuple: encodeTuple(tuple), where: group.toString() };
    this.#pending = pending;
    this.#unfinishedPeers = peers.length;
    for (const peer of peers) {
      if (subject.policy === undefined) this.#putUnjudged(peer);
      else this.#find(peer);
    }
  }

  #putUnjudged(peer: Peer): void {
    new Query(peer, this.#subject, {
      request: (op, again) => ({ ...this.#request, op, again: again || undefined }),
      answered: (answer) => {
        this.#stored += expected("stored", answer).count;
        this.#finishPeer();
        return false;
      },
      failed: (error) => this.#finishPeer(error),
    });
  }

  #find(peer: Peer): void {
    new Query(peer, this.#subject, {
      request: (op) => ({ type: "find", op, where: this.#request.where }),
      answered: (answer) => {
        const receivers = expected("found", answer).holders.map(({ address, party }) => ({
          address,
          party: decodeParty(this.#subject.core, party),
        }));
        this.#proceed({ peer, receivers, most: Infinity });
        return false;
      },
      failed: (error) => this.#finishPeer(error),
    });
  }

  #proceed({ peer, receivers, most }: Remainder): void {
    if (this.#pending.over || peer.ended) {
      this.#finishPeer();
      return;
    }
    const verdicts = new Verdicts(this.#subject);
    let judged = 0;
    for (const receiver of receivers.slice(0, most)) {
      const outcome = prepare("put", this.#tuple, this.#subject, receiver.party);
      if (outcome instanceof Refusal && this.#flying > 0 && outcome.provisional) break;
      verdicts.add(receiver, outcome);
      judged++;
    }
    const rest = { peer, receivers: receivers.slice(judged), most: 2 * most };
    if (verdicts.permitted.length > 0) this.#putJudged(verdicts, rest);
    else if (rest.receivers.length === 0) this.#finishPeer();
    else if (judged < most) this.#postponed.push(rest);
    else this.#proceed(rest);
  }

  #putJudged(verdicts: Verdicts, rest: Remainder): void {
    const request = { ...this.#request, at: verdicts.permitted, untilMiss: verdicts.dependent || undefined };
    this.#flying++;
    new Query(rest.peer, this.#subject, {
      request: (op, again) => ({ ...request, op, again: again || undefined }),
      answered: (answer) => {
        const { count, missed } = expected("stored", answer);
        const again = verdicts.conclude(missed);
        const most = again.length > 0 ? 2 * (count + 1) : rest.most;
        this.#stored += count;
        this.#landed({ peer: rest.peer, receivers: [...again, ...rest.receivers], most });
        return false;
      },
      failed: (error) => {
        // When a session ends, the receivers may have the tuple, so the charges stand.
        verdicts.conclude(error instanceof SessionLostError ? [] : request.at.keys());
        this.#finishPeer(error);
        this.#landed();
      },
    });
  }

  #landed(...remainder: Remainder[]): void {
    this.#flying--;
    for (const each of [...remainder, ...this.#postponed.splice(0)]) this.#proceed(each);
  }

  #finishPeer(error?: Error): void {
    if (error !== undefined && !(error instanceof SessionLostError)) this.#reject(error);
    if (--this.#unfinishedPeers === 0) this.#resolve(this.#stored);
  }
}
