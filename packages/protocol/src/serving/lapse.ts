import type { Offer } from "#agents";
import type { Cancel } from "#base";
import type { Service } from "./service.ts";

/** How long an offer keeps its tuples from others. */
const OFFER_LASTS = 1000;

/** Ends an offer that goes unanswered. If the peer has not even acknowledged it, the peer is stalled until it does. */
export class Lapse {
  readonly cancel: Cancel;
  readonly #service: Service;
  #state: "sent" | "acknowledged" | "unheard" = "sent";

  constructor(service: Service, offer: Offer) {
    const { clock } = service.core;
    this.#service = service;
    this.cancel = clock.at(clock.now() + OFFER_LASTS, () => {
      // The peer's other gets stop waiting first, or the next of them would be offered the same tuple.
      if (this.#state === "sent") {
        this.#state = "unheard";
        service.countUnheardOffer(1);
      }
      offer.lapse();
    });
  }

  readonly acknowledged = (): void => {
    const service = this.#service;
    if (this.#state === "unheard") service.core.step(() => service.countUnheardOffer(-1));
    this.#state = "acknowledged";
  };
}
