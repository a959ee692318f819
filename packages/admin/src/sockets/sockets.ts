import type { IncomingMessage } from "node:http";
import { parse } from "node:querystring";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { type Limits, messageOf } from "#base";
import type { Guard } from "../http/guard.ts";
import { Problem, rawResponse } from "../http/problem.ts";
import type { Operation, Route } from "../http/route.ts";
import { Subscriber } from "./subscriber.ts";

/** A WebSocket route. */
export interface Channel extends Operation {
  /** Throws to refuse the connection. It may give a way to hear the client's messages, which may throw too. */
  start(query: object, subscriber: Subscriber): Promise<((message: string) => void) | undefined>;
}

/** What a channel answers to a request that does not ask for a WebSocket. */
export function plainRoute({ method, path, summary }: Channel): Route {
  return { method, path, summary, respond: () => Promise.reject(new Problem(426, `${path} is a WebSocket`)) };
}

const GOING_AWAY = 1001;
const BAD_DATA = 1007;
/** How long clients have to hear that the server is closing. */
const FAREWELL = 500;

/** Turns requests into WebSockets, after the same checks that any request gets. */
export class Sockets {
  dropped = 0;
  readonly #channels: readonly Channel[];
  readonly #guard: Guard;
  readonly #limits: Limits;
  readonly #server: WebSocketServer;
  readonly #connections = new Map<Duplex, Subscriber>();

  constructor(channels: readonly Channel[], guard: Guard, limits: Limits) {
    this.#channels = channels;
    this.#guard = guard;
    this.#limits = limits;
    this.#server = new WebSocketServer({
      noServer: true,
      maxPayload: 2 * limits.textBytes,
      // Never the one that carries the token.
      handleProtocols: (offered) => offered.has("scel") && "scel",
    });
  }

  get open(): number {
    return [...this.#connections.values()].filter(({ signal }) => !signal.aborted).length;
  }

  async upgrade(request: IncomingMessage, connection: Duplex, head: Buffer): Promise<void> {
    const subscriber = new Subscriber(this.#limits.unsentBytes, () => this.dropped++);
    this.#connections.set(connection, subscriber);
    connection.on("error", () => connection.destroy());
    connection.once("close", () => {
      this.#connections.delete(connection);
      subscriber.close(GOING_AWAY, "");
    });
    try {
      const hear = await this.#start(request, subscriber);
      this.#server.handleUpgrade(request, connection, head, (socket) => {
        socket.on("error", () => subscriber.close(BAD_DATA, ""));
        socket.on("message", (data) => {
          try {
            hear?.(String(data));
          } catch (error) {
            subscriber.close(BAD_DATA, messageOf(error));
          }
        });
        subscriber.attach(socket);
      });
    } catch (error) {
      connection.end(rawResponse(error), () => connection.destroy());
    }
  }

  async close(): Promise<void> {
    const closed = [...this.#connections].map(([connection, subscriber]) => {
      subscriber.close(GOING_AWAY, "the admin API has closed");
      return new Promise((resolve) => connection.once("close", resolve));
    });
    const timer = setTimeout(() => {
      for (const connection of this.#connections.keys()) connection.destroy();
    }, FAREWELL);
    await Promise.all(closed);
    clearTimeout(timer);
  }

  #start({ headers, url = "" }: IncomingMessage, subscriber: Subscriber): ReturnType<Channel["start"]> {
    const refusal = this.#guard.checkSite(headers) ?? this.#guard.checkToken(headers);
    if (refusal !== undefined) throw refusal;
    const [path = "", search] = url.split(/\?(.*)/s);
    const channel = this.#channels.find((each) => each.path === path);
    if (channel === undefined) throw new Problem(404, `there is no WebSocket at ${path.slice(0, 200)}`);
    return channel.start(parse(search ?? ""), subscriber);
  }
}
