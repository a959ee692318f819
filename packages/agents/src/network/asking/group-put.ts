import type { Predicate, Tuple } from "#knowledge";
import { permits } from "../../actions/authorise.ts";
import { Charges } from "../../actions/move-on.ts";
import type { Pending } from "../../actions/pending.ts";
import { SessionLostError } from "../../errors.ts";
import { expected } from "../messages.ts";
import { decodeParty, encodeTuple } from "../wire.ts";
import type { Peer } from "./peer.ts";
import { Query } from "./query.ts";

/**
 * Puts a tuple to a group at some peers, with one exchange each, and resolves with how many stored it. A subject's
 * policy must see each receiver's attributes, which takes one exchange more. A peer that is lost counts for none.
 */
export function putToGroup(peers: readonly Peer[], pending: Pending, tuple: Tuple, group: Predicate): Promise<number> {
  const subject = pending.scope.member;
  const where = group.toString();
  const encoded = encodeTuple(tuple);
  const charges = new Charges();
  const missed = new Set<string>();
  return new Promise((resolve, reject) => {
    let [open, total] = [peers.length, 0];
    const done = (count: number): undefined => {
      total += count;
      if (--open > 0) return;
      charges.settle((key) => missed.has(String(key)));
      resolve(total);
    };
    const failed = (error: Error): void => {
      if (!(error instanceof SessionLostError)) reject(error);
      done(0);
    };
    const put = (peer: Peer, at?: readonly string[]): unknown =>
      new Query(peer, subject, {
        request: (op, again) => ({ type: "put", op, tuple: encoded, where, at, again: again || undefined }),
        answered(answer) {
          const stored = expected("stored", answer);
          for (const index of stored.missed) missed.add(`${peer.id} ${at?.[index]}`);
          return done(stored.count);
        },
        failed,
      });
    const judgeThenPut = (peer: Peer): unknown =>
      new Query(peer, subject, {
        request: (op) => ({ type: "find", op, where }),
        answered(answer) {
          const at = expected("found", answer).holders.flatMap(({ address, party }) => {
            const object = decodeParty(subject.ensemble, party);
            if (pending.over || !permits("put", tuple, subject, object)) return [];
            charges.add(`${peer.id} ${address}`, "put", tuple, subject, object);
            return [address];
          });
          if (at.length > 0) put(peer, at);
          else done(0);
          return false;
        },
        failed,
      });
    for (const peer of peers) {
      if (subject.policy === undefined) put(peer);
      else judgeThenPut(peer);
    }
  });
}
