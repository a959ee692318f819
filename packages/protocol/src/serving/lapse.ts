import type { Offer } from "#agents";
import type { Cancel } from "#base";
import { LEAST_OFFER_TIME, type Service } from "./service.ts";

/**
 * Ends an offer that goes unanswered. If the peer has not even acknowledged it, the peer is stalled until it does. Its
 * next offers then last twice as long, or on a slow link every accept would come too late.
 */
export class Lapse {
  readonly cancel: Cancel;
  readonly #service: Service;
  readonly #sentAt: number;
  readonly #length: number;
  #state: "sent" | "acknowledged" | "unheard" = "sent";

  constructor(service: Service, offer: Offer) {
    const { clock } = service.core;
    this.#service = service;
    this.#sentAt = clock.now();
    this.#length = service.offerTime;
    this.cancel = clock.at(this.#sentAt + this.#length, () => {
      if (this.#state === "acknowledged") {
        offer.lapse();
        return;
      }
      // The peer's other gets stop waiting first, or the next of them would be offered the same tuple.
      this.#state = "unheard";
      service.countUnheard(1);
      service.rollCall.before(() => offer.lapse());
    });
  }

  readonly acknowledged = (): void => {
    const service = this.#service;
    const { core, offerTime } = service;
    if (this.#state === "unheard") {
      service.offerTime = Math.max(offerTime, 2 * this.#length);
      core.step(() => service.countUnheard(-1));
    } else if (offerTime > LEAST_OFFER_TIME) {
      const enough = 2 * (core.clock.now() - this.#sentAt);
      service.offerTime = Math.max(LEAST_OFFER_TIME, Math.min(offerTime, enough));
    }
    this.#state = "acknowledged";
  };
}
