import type { AddressInfo, Server, Socket } from "node:net";
import type { Attachment, Link } from "../port.ts";
import type { Endpoint } from "./endpoint.ts";
import type { TlsOptions } from "./plan.ts";

export interface TransportOptions {
  readonly frameBytes: number;
  readonly tls: TlsOptions;
  /** Whether peers must prove a secret or a credential. */
  readonly guarded: boolean;
  attach(link: Link): Attachment;
}

export interface Listener {
  readonly port: number;
  close(): Promise<void>;
}

/** A way to make connections. */
export interface Transport {
  listen(endpoint: Endpoint, options: TransportOptions): Promise<Listener>;
  /** Resolves when the connection has ended, with the error that ended it if any. Aborting ends it. */
  dial(endpoint: Endpoint, options: TransportOptions, signal: AbortSignal): Promise<Error | undefined>;
}

/** Frames for a connection that has this much unwritten are dropped. Their session repeats them, or gives up. */
export const MOST_BUFFERED = 8 * 1024 * 1024;
export const CONNECT_TIMEOUT = 5000;
/** How long a last frame gets to leave before its connection is destroyed. */
export const LINGER = 200;

export function pemOf({ cert, key, ca }: TlsOptions): { cert?: string; key?: string; ca?: string } {
  const pem = (input: string | Uint8Array | undefined): string | undefined =>
    typeof input === "object" ? Buffer.from(input).toString() : input;
  return { cert: pem(cert), key: pem(key), ca: pem(ca) };
}

export function hostOf(socket: Socket): string | undefined {
  return socket.remoteAddress?.replace(/^::ffff:/, "");
}

export function hangUp(socket: Socket): void {
  const timer = setTimeout(() => socket.destroy(), LINGER);
  socket.once("close", () => clearTimeout(timer)).end();
}

/** Starts a server. Closing it also ends its connections, those that never finished a handshake included. */
export async function serve(server: Server, { host, port }: Endpoint): Promise<Listener> {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
  });
  // The listener stays, so that a failed accept later on costs only that connection.
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen({ host, port }, resolve));
  return {
    port: (server.address() as AddressInfo).port,
    close: () =>
      new Promise((resolve) => {
        const timer = setTimeout(() => sockets.forEach((socket) => void socket.destroy()), LINGER);
        server.close(() => resolve(clearTimeout(timer)));
        for (const socket of sockets) socket.end();
      }),
  };
}
