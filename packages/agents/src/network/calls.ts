import { checker, ProtocolError, type Schema } from "#base";
import type { Json } from "#knowledge";
import { onAbort } from "../actions/on-abort.ts";
import type { Peer } from "./asking/peer.ts";
import { Query } from "./asking/query.ts";
import type { RequestOf } from "./messages.ts";
import type { Service } from "./serving/service.ts";

/** A type of request that another package adds to the protocol. */
export interface Call<Body, Result> {
  readonly name: string;
  readonly checkBody: (input: unknown) => Body;
  readonly checkResult: (input: unknown) => Result;
}

export function defineCall<Body, Result>(name: string, body: Schema<Body>, result: Schema<Result>): Call<Body, Result> {
  return { name, checkBody: checker(body, name), checkResult: checker(result, `the result of ${name}`) };
}

/** `signal` aborts when the caller cancels or its session ends. */
type Handler<Body, Result> = (
  body: Body,
  caller: { readonly peer: string; readonly signal: AbortSignal },
) => Result | Promise<Result>;

/** Requests beyond the actions. Each is handled at most once: one that a restart interrupts fails, and is not repeated. */
export class Calls {
  readonly #handlers = new Map<string, Handler<unknown, unknown>>();

  handle<Body, Result>(call: Call<Body, Result>, handler: Handler<Body, Result>): () => void {
    this.#handlers.set(call.name, (body, caller) => handler(call.checkBody(body), caller));
    return () => void this.#handlers.delete(call.name);
  }

  async make<Body, Result>(peer: Peer, call: Call<Body, Result>, body: Body, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    peer.checkRoom();
    let stopListening: (() => void) | undefined;
    const result = new Promise((resolve, reject) => {
      const query = new Query(peer, undefined, {
        request: (op, again) => (again ? undefined : { type: "call", op, name: call.name, body }),
        answered: (answer) =>
          void (answer.type === "result" ? resolve(answer.body) : reject(new ProtocolError("a call got no result"))),
        failed: reject,
      });
      const abort = (): void => {
        query.cancel();
        reject(signal?.reason);
      };
      stopListening = signal && onAbort(signal, abort);
    });
    return call.checkResult(await result.finally(stopListening));
  }

  serve(service: Service, { op, name, body }: RequestOf<"call">): void {
    const controller = new AbortController();
    const { signal } = controller;
    const { ensemble } = service.network;
    service.admit(op, () => ({
      cancel: () => void (service.open.delete(op) && ensemble.defer(() => controller.abort())),
    }));
    const handle = (): unknown => {
      const handler = this.#handlers.get(name);
      if (handler === undefined) throw new Error(`it does not handle "${name.slice(0, 64)}"`);
      return handler(body, { peer: service.peer, signal });
    };
    Promise.resolve()
      .then(handle)
      .then(
        (result) =>
          service.open.delete(op) && service.answerIfRoom({ type: "result", op, body: (result ?? null) as Json }),
      )
      .catch((error: unknown) => {
        service.open.delete(op);
        service.fail(op, error);
      });
  }
}
