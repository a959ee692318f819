import type { RuntimeCore } from "#agents";
import type { Cancel } from "#base";
import type { Session } from "#ports";

/** A peer that is slower than this keeps its gets, but is passed over until it has answered. */
const TIME_TO_ANSWER = 250;

/** What a roll call needs of a `Service`. */
interface Callee {
  readonly session: Session | undefined;
  readonly hasWaitingGets: boolean;
  countUnheard(change: 1 | -1): void;
}

/**
 * Peers often go together, as the processes of one machine do. So once one has left an offer unacknowledged, all that
 * have gets waiting are asked for a sign of life at once, and the dead cost one lapse between them.
 */
export class RollCall {
  readonly #core: RuntimeCore;
  readonly #services: () => Iterable<Callee>;
  readonly #unanswered = new Set<Callee>();
  readonly #afterwards: (() => void)[] = [];
  #cancelTimer: Cancel | undefined;

  constructor(core: RuntimeCore, services: () => Iterable<Callee>) {
    this.#core = core;
    this.#services = services;
  }

  /** Calls back once those that do not answer are stalled. It joins a roll call that is under way. */
  before(callback: () => void): void {
    if (this.#afterwards.push(callback) > 1) return;
    for (const service of this.#services()) if (service.hasWaitingGets) this.#call(service);
    const { clock } = this.#core;
    if (this.#unanswered.size === 0) this.#end();
    else this.#cancelTimer = clock.at(clock.now() + TIME_TO_ANSWER, () => this.#end());
  }

  #call(service: Callee): void {
    this.#unanswered.add(service);
    service.session?.probe();
    service.session?.onceAcknowledged(() =>
      this.#core.step(() => {
        if (!this.#unanswered.delete(service)) service.countUnheard(-1);
        else if (this.#unanswered.size === 0) this.#end();
      }),
    );
  }

  #end(): void {
    this.#cancelTimer?.();
    for (const service of this.#unanswered) service.countUnheard(1);
    this.#unanswered.clear();
    for (const callback of this.#afterwards.splice(0)) callback();
  }
}
