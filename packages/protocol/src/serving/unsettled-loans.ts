import type { Clock } from "#base";
import { Grant } from "./grant.ts";
import type { Service } from "./service.ts";

export function grantsOf({ open }: Service): Grant[] {
  return [...open.values()].filter((request) => request instanceof Grant);
}

/**
 * The loans of sessions that this runtime has ended before its peer's silence did. The taker may not have heard, and
 * gives up only a session timeout after it last got through, so the tuples stay hidden until then.
 */
export class UnsettledLoans {
  readonly #clock: Clock;
  readonly #byPeer = new Map<string, () => void>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Takes a service's loans over until that time. */
  keep(service: Service, time: number): void {
    const returns = time > this.#clock.now() ? grantsOf(service).flatMap((grant) => grant.linger(time) ?? []) : [];
    if (returns.length === 0) return;
    const cancel = this.#clock.at(time, () => this.settle(service.peer));
    this.#byPeer.set(service.peer, () => {
      cancel();
      for (const giveBack of returns) giveBack();
    });
  }

  /** Returns a peer's tuples now, as when a new session shows that the peer has given up the old one. */
  settle(peer: string): void {
    this.#byPeer.get(peer)?.();
    this.#byPeer.delete(peer);
  }

  settleAll(): void {
    for (const peer of this.#byPeer.keys()) this.settle(peer);
  }
}
