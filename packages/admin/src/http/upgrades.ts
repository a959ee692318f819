import type { EventEmitter } from "node:events";
import { type IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Server as TlsServer } from "node:tls";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { Cancel } from "#base";

/** A request for another protocol, as Node hands it over. */
export interface Upgrade {
  readonly request: IncomingMessage;
  readonly connection: Socket;
  readonly head: Buffer;
}

/** The requests for a WebSocket that are on their way through an app's hooks. */
const routed = new WeakMap<IncomingMessage, Upgrade>();

/** Node hands over upgrades only while a server has a listener for them. */
function placeholder(): void {}

export function pathOf({ url = "" }: Pick<IncomingMessage, "url">): string {
  return url.replace(/\?.*/s, "");
}

export function asksForWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === "websocket";
}

/**
 * Gives a request back to the server without its offer of another protocol, such as that of HTTP/2 which Java's client
 * makes by default. Node has not parsed its body, so the server must read it anew.
 */
export function declineUpgrade(server: EventEmitter, { request, connection, head }: Upgrade): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const fields = rawHeaders.flatMap((name, i) =>
    i % 2 === 1 || name.toLowerCase() === "upgrade" ? [] : `${name}: ${rawHeaders[i + 1]}\r\n`,
  );
  const plain = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${fields.join("")}\r\n`, "latin1");
  connection.unshift(Buffer.concat([plain, head]));
  server.emit(server instanceof TlsServer ? "secureConnection" : "connection", connection);
}

/** Sends a request for a WebSocket the way of any other. Whatever answers it in HTTP ends the connection. */
function dispatch(app: FastifyInstance, upgrade: Upgrade): void {
  const { request, connection } = upgrade;
  const response = new ServerResponse(request);
  connection.on("error", () => connection.destroy());
  response.shouldKeepAlive = false;
  try {
    response.assignSocket(connection);
  } catch {
    // The client has not waited for the answer to its last request.
    connection.destroy();
    return;
  }
  response.once("finish", () => connection.destroySoon());
  connection.on("drain", () => response.emit("drain"));
  routed.set(request, upgrade);
  app.routing(request, response);
}

/** For a route's handler: takes the connection away from fastify, if the request is for a WebSocket. */
export function takeUpgrade({ raw }: FastifyRequest, reply: FastifyReply): Upgrade | undefined {
  const upgrade = routed.get(raw);
  if (upgrade !== undefined) reply.hijack().raw.detachSocket(upgrade.connection);
  return upgrade;
}

/**
 * Has the upgrades to some paths go through an app's hooks and routes. The app's own listeners get all the others, and
 * if it has none, those reach its routes as they did before.
 *
 * It wraps `emit`, since no listener can keep an event from the others, and those of `ws` and `@fastify/websocket`
 * answer every upgrade, whatever its path.
 */
export function routeUpgrades(app: FastifyInstance, paths: ReadonlySet<string>): Cancel {
  const server: EventEmitter = app.server;
  const { emit } = server;
  let active = true;
  const claims = (request: IncomingMessage): boolean =>
    active && (paths.has(pathOf(request)) || server.listeners("upgrade").every((each) => each === placeholder));
  server.emit = (event, ...args) => {
    if (event !== "upgrade" || !claims(args[0])) return emit.call(server, event, ...args);
    const [request, connection, head] = args;
    if (request.method === "GET" && asksForWebSocket(request)) dispatch(app, { request, connection, head });
    else declineUpgrade(server, { request, connection, head });
    return true;
  };
  server.on("upgrade", placeholder);
  return () => {
    active = false;
    server.off("upgrade", placeholder);
  };
}
