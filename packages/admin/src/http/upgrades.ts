import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";

type Upgrade = (request: IncomingMessage, connection: Duplex, head: Buffer) => unknown;

/**
 * Hears requests for a WebSocket. Node hands over a request for any other protocol too, such as the offer of HTTP/2
 * that Java's client makes by default. That one goes back to the server without its offer, as a plain request.
 */
export function onWebSocket(server: Server, upgrade: Upgrade): void {
  server.on("upgrade", (request, connection, head) => {
    const { method, url, httpVersion, headers } = request;
    if (headers.upgrade?.toLowerCase() === "websocket") return void upgrade(request, connection, head);
    const fields = Object.entries(headers).flatMap(([name, value]) =>
      name === "upgrade" ? [] : `${name}: ${value}\r\n`,
    );
    const plain = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${fields.join("")}\r\n`, "latin1");
    connection.unshift(Buffer.concat([plain, head]));
    server.emit("connection", connection);
  });
}
