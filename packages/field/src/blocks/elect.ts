import { positive } from "#base";
import { hashValue } from "#knowledge";
import { share } from "../calculus/derived.ts";
import type { NValue } from "../calculus/nvalue.ts";
import { senseDist, uid } from "../calculus/sensors.ts";
import { stableGossip } from "./gossip.ts";
import { before } from "./order.ts";

/** Looks random, and is the same after a restart. Ids in a row would otherwise make long chains of waiting. */
const tokenOf = (id: string): number => hashValue([id, id]);

/** A link of no length must count for something, or a claim that was given up would circle there for ever. */
const stride = (length: number, reach: number): number => length || reach / 32;

/**
 * The id of this device's leader: the strongest that it can reach, through followers of that leader, by a path shorter
 * than `radius`. Whoever finds none stronger leads. Without a strength, ids are ranked in a scrambled order.
 *
 * @example const leads = electBounded(100, sense<number>("battery")) === uid();
 */
export function electBounded(radius: number, strength?: number): string {
  type Candidacy = readonly [weakness: number, leader: string, distance: number];
  positive(radius, "the radius of an election");
  const me = uid();
  const own: Candidacy = [-(strength ?? tokenOf(me)), me, 0];
  return share(own, (heard) => {
    const offers = heard.zip(
      senseDist(),
      ([weakness, leader, far], length): Candidacy => [weakness, leader, far + stride(length, radius)],
    );
    return offers.fold(own, (best, offer) => {
      const better = before(offer, best) || (!before(best, offer) && offer[2] < best[2]);
      return better && offer[1] !== me && offer[2] < radius ? offer : best;
    });
  })[1];
}

/**
 * Whether this device is one of a sparse set of leaders (the block S). Once it has settled, every device has a path
 * shorter than `grain` to a leader, and no two leaders have one between them. A claim that is given up fades
 * by the shortest link a round, so where devices crowd, pass a metric in which no link is very short.
 *
 * @example const { site } = voronoi(sparseChoice(200));
 */
export function sparseChoice(grain: number, metric: NValue<number> = senseDist()): boolean {
  type Claim = readonly [token: number, leader: string, distance: number];
  positive(grain, "the grain of sparseChoice");
  const me = uid();
  const token = tokenOf(me);
  // A device passes on every claim within the grain, and not the best alone, or two leaders could hide behind a third.
  const claims = share<readonly Claim[]>([], (heard) => {
    const nearest = new Map<string, Claim>();
    const relayed = heard.zip(metric, (theirs, length) => [theirs, stride(length, grain)] as const);
    relayed.fold<void>(undefined, (_, [theirs, length]) => {
      for (const [rank, leader, far] of theirs) {
        if (leader !== me && far + length < (nearest.get(leader)?.[2] ?? grain))
          nearest.set(leader, [rank, leader, far + length]);
      }
    });
    const others = [...nearest.values()].sort((a, b) => (before(a, b) ? -1 : 1));
    const own: Claim = [token, me, 0];
    return others[0] !== undefined && before(others[0], own) ? others : [own, ...others];
  });
  return claims[0]?.[1] === me;
}

/**
 * The id of the one leader of the whole connected network: the strongest device, and among equals the least id. Another
 * takes over when it goes.
 *
 * @example const leads = electGlobal(sense<number>("uptime")) === uid();
 */
export function electGlobal(strength = 0): string {
  return stableGossip([-strength, uid()] as const)[1];
}
