import type { RequestOf } from "../network/messages.ts";
import type { Service } from "../network/serving/service.ts";
import { checkTopic, type News } from "./news.ts";

/** A peer's open call for the news of one topic. */
export class Follower {
  readonly service: Service;
  readonly #op: number;

  constructor(service: Service, op: number) {
    this.service = service;
    this.#op = op;
  }

  tell(news: News): void {
    this.service.answer({ type: "result", op: this.#op, body: news });
  }
}

/** Who follows which topic at this runtime, which need not take part in it yet. */
export class Followers {
  readonly #byTopic = new Map<string, Map<string, Follower>>();

  /** By peer. Undefined if there are none. */
  of(key: string): ReadonlyMap<string, Follower> | undefined {
    return this.#byTopic.get(key);
  }

  serve(service: Service, { op, body }: RequestOf<"call">): void {
    const key = JSON.stringify(checkTopic(body));
    const follower = new Follower(service, op);
    service.admit(op, () => ({ cancel: () => void (service.open.delete(op) && this.#drop(key, follower)) }));
    service.network.ensemble.neighbourhoods.get(key)?.bulletin.introduce(follower);
    this.#byTopic.set(key, (this.#byTopic.get(key) ?? new Map<string, Follower>()).set(service.peer, follower));
  }

  #drop(key: string, follower: Follower): void {
    const followers = this.#byTopic.get(key);
    if (followers?.get(follower.service.peer) === follower) followers.delete(follower.service.peer);
    if (followers?.size === 0) this.#byTopic.delete(key);
  }
}
