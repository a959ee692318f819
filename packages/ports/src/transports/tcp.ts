import { connect, createServer, type Socket } from "node:net";
import { connect as connectTls, createServer as createTlsServer } from "node:tls";
import type { Attachment } from "../port.ts";
import {
  CONNECT_TIMEOUT,
  hostOf,
  LINGER,
  MOST_BUFFERED,
  pemOf,
  serve,
  type Transport,
  type TransportOptions,
} from "./transport.ts";

const NEWLINE = 10;

function hangUp(socket: Socket): void {
  const timer = setTimeout(() => socket.destroy(), LINGER);
  socket.once("close", () => clearTimeout(timer)).end();
}

/** One frame a line. */
function carry(socket: Socket, { attach, frameBytes }: TransportOptions): Attachment {
  let begun: Buffer[] = [];
  let begunBytes = 0;
  const attachment = attach({
    shared: false,
    remoteHost: hostOf(socket),
    send(frame) {
      if (socket.writable && socket.writableLength < MOST_BUFFERED) socket.write(`${frame}\n`);
    },
    cut: () => hangUp(socket),
  });
  socket.setNoDelay(true);
  socket.on("error", () => {}).once("close", attachment.detach);
  socket.on("data", (chunk: Buffer) => {
    for (let start = 0; start < chunk.length && !socket.destroyed; ) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      begunBytes += end - start;
      if (begunBytes > frameBytes) {
        socket.destroy(new Error(`a frame is longer than ${frameBytes} bytes`));
      } else if (newline < 0) {
        begun.push(chunk.subarray(start));
        // A frame that trickles in byte by byte must not cost an object for each.
        if (begun.length > 256) begun = [Buffer.concat(begun)];
      } else {
        const frame =
          begun.length === 0
            ? chunk.toString("utf8", start, end)
            : Buffer.concat([...begun, chunk.subarray(start, end)]).toString();
        [begun, begunBytes] = [[], 0];
        attachment.receive(frame);
      }
      start = end + 1;
    }
  });
  return attachment;
}

/** TCP, and TLS over it. */
export const tcp: Transport = {
  listen(endpoint, options) {
    const accept = (socket: Socket): unknown => carry(socket, options);
    const secure = { ...pemOf(options.tls), handshakeTimeout: CONNECT_TIMEOUT };
    const server = endpoint.scheme === "tls" ? createTlsServer(secure, accept) : createServer(accept);
    return serve(
      server.on("tlsClientError", (_error, socket: Socket) => socket.destroy()),
      endpoint,
    );
  },

  dial({ scheme, host, port }, options, signal) {
    return new Promise((resolve) => {
      let failure: Error | undefined;
      const socket = scheme === "tls" ? connectTls({ host, port, ...pemOf(options.tls) }) : connect({ host, port });
      const abort = (): void => (socket.connecting ? void socket.destroy() : hangUp(socket));
      const timer = setTimeout(() => socket.destroy(new Error("it does not answer")), CONNECT_TIMEOUT);
      signal.addEventListener("abort", abort);
      socket.once(scheme === "tls" ? "secureConnect" : "connect", () => {
        clearTimeout(timer);
        carry(socket, options).greet();
      });
      socket.on("error", (error) => {
        failure = error;
      });
      socket.once("close", () => {
        clearTimeout(timer);
        signal.removeEventListener("abort", abort);
        resolve(failure);
      });
    });
  },
};
