import { type Cancel, checker, onAbort, ProtocolError, type Schema } from "#base";
import { CredentialError } from "#trust";
import type { Peer } from "./asking/peer.ts";
import { Query } from "./asking/query.ts";
import { expected } from "./messages.ts";
import type { CallServer } from "./serving/dispatch.ts";
import type { Service } from "./serving/service.ts";

/** A type of request that another package adds to the protocol. */
export interface Call<Body, Result> {
  readonly name: string;
  /** Whether only a peer that may act as `admin` can make it. */
  readonly forAdmin: boolean;
  readonly checkBody: (input: unknown) => Body;
  readonly checkResult: (input: unknown) => Result;
}

export function defineCall<Body, Result>(
  name: string,
  body: Schema<Body>,
  result: Schema<Result>,
  forAdmin = false,
): Call<Body, Result> {
  return { name, forAdmin, checkBody: checker(body, name), checkResult: checker(result, `the result of ${name}`) };
}

/** `signal` aborts when the caller cancels or its session ends. */
type Handler<Body, Result> = (
  body: Body,
  caller: { readonly peer: string; readonly signal: AbortSignal },
) => Result | Promise<Result>;

/** A peer whose call stays open, and gets any number of results. */
export interface StreamCaller<Result> {
  readonly peer: string;
  /** Bytes that the peer has not acknowledged. */
  readonly unsent: number;
  send(result: Result): void;
}

/** The calling side of a call that stays open. */
interface StreamListener<Result> {
  /** The call is being made: for the first time, or again after the peer's restart. */
  started(): void;
  received(result: Result): void;
  /** The session has ended, or the peer has failed the call. */
  ended(): void;
}

/** Requests beyond the actions. The protocol carries them without knowing what they are for. */
export class Calls {
  readonly #servers = new Map<string, CallServer>();

  /** Answers a call with one result. Each is handled at most once: one that a restart interrupts fails. */
  handle<Body, Result>(call: Call<Body, Result>, handler: Handler<Body, Result>): Cancel {
    return this.#register(call, (service, { op, body }) =>
      answerOnce(service, op, (signal) => handler(call.checkBody(body), { peer: service.peer, signal })),
    );
  }

  /** Keeps a call open. `start` returns what is to be done when the caller cancels or its session ends. */
  handleStream<Body, Result>(
    call: Call<Body, Result>,
    start: (body: Body, caller: StreamCaller<Result>) => Cancel,
  ): Cancel {
    return this.#register(call, (service, { op, body }) => {
      const checked = call.checkBody(body);
      service.admit(op, () => {
        const stop = start(checked, {
          peer: service.peer,
          get unsent() {
            return service.unsent;
          },
          send: (result) => service.answer({ type: "result", op, body: result }),
        });
        return { cancel: () => void (service.open.delete(op) && stop()) };
      });
    });
  }

  async make<Body, Result>(peer: Peer, call: Call<Body, Result>, body: Body, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    peer.checkRoom();
    let stopListening: Cancel | undefined;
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

  /** Makes a call that stays open for as long as the session lasts, and returns the way to cancel it. */
  openStream<Body, Result>(peer: Peer, call: Call<Body, Result>, body: Body, listener: StreamListener<Result>): Cancel {
    const query = new Query(peer, undefined, {
      request(op) {
        listener.started();
        return { type: "call", op, name: call.name, body };
      },
      answered(answer) {
        listener.received(call.checkResult(expected("result", answer).body));
        return true;
      },
      failed: () => listener.ended(),
    });
    return () => query.cancel();
  }

  readonly serve: CallServer = (service, request) => {
    const server = this.#servers.get(request.name);
    if (server !== undefined) server(service, request);
    else service.fail(request.op, new Error(`it does not handle "${request.name.slice(0, 64)}"`));
  };

  #register({ name, forAdmin }: Call<unknown, unknown>, server: CallServer): Cancel {
    this.#servers.set(name, (service, request) => {
      const objection = forAdmin ? service.claims?.objectionToAdmin() : undefined;
      if (objection === undefined) server(service, request);
      else service.fail(request.op, new CredentialError(objection));
    });
    return () => void this.#servers.delete(name);
  }
}

/** The work starts after the current step, since it may act on components. */
function answerOnce(service: Service, op: number, work: (signal: AbortSignal) => unknown): void {
  const controller = new AbortController();
  service.admit(op, () => ({
    cancel: () => void (service.open.delete(op) && service.core.defer(() => controller.abort())),
  }));
  Promise.resolve(controller.signal)
    .then(work)
    .then((result) => service.open.delete(op) && service.answerIfRoom({ type: "result", op, body: result ?? null }))
    .catch((error: unknown) => {
      service.open.delete(op);
      service.fail(op, error);
    });
}
