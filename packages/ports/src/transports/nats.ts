import { setTimeout } from "node:timers/promises";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import type { Port, PortHost } from "../port.ts";
import { backOff } from "./backoff.ts";
import { type Endpoint, formatEndpoint } from "./endpoint.ts";
import type { TlsOptions } from "./plan.ts";
import { CONNECT_TIMEOUT, LINGER, pemOf } from "./transport.ts";

/** The URL's path names the ensemble, so that several can share a server. */
function subjectPrefix({ path }: Endpoint): string {
  if (/^(\/[\w-]+)*\/?$/.test(path)) return ["scel", ...path.split("/").filter((part) => part !== "")].join(".");
  throw new TypeError(`the path of a nats URL may hold only letters, digits, "-" and "_", not ${JSON.stringify(path)}`);
}

/**
 * Each runtime subscribes to a subject of its own and to one for announcements. Every connection is made anew, with
 * no help from the client library, which would buffer frames without bound while the server is away.
 */
export class NatsPort implements Port {
  maxFrame: number | undefined;
  readonly #endpoint: Endpoint;
  readonly #tls: TlsOptions;
  readonly #prefix: string;
  readonly #onFailure: (error: Error | undefined) => void;
  readonly #closing = new AbortController();
  #connection: NatsConnection | undefined;
  #running: Promise<void> | undefined;

  /** `onFailure` hears why a try failed, and undefined once one has succeeded. */
  constructor(endpoint: Endpoint, tls: TlsOptions, onFailure: (error: Error | undefined) => void) {
    this.#endpoint = endpoint;
    this.#tls = tls;
    this.#prefix = subjectPrefix(endpoint);
    this.#onFailure = onFailure;
  }

  /** Resolves after the first try, whatever came of it. */
  open(host: PortHost): Promise<void> {
    return new Promise((tried) => {
      this.#running = this.#stayConnected(host, tried);
    });
  }

  send(frame: string, to: string | undefined): void {
    const connection = this.#connection;
    if (connection === undefined || connection.isClosed()) return;
    const bytes = Buffer.from(frame);
    if (bytes.length <= (this.maxFrame ?? Infinity))
      connection.publish(to === undefined ? `${this.#prefix}.all` : `${this.#prefix}.to.${to}`, bytes);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const connection = this.#connection;
    await Promise.race([connection?.flush().catch(() => {}), setTimeout(LINGER, undefined, { ref: false })]);
    await connection?.close();
    await this.#running;
  }

  async #stayConnected(host: PortHost, tried: () => void): Promise<void> {
    const { signal } = this.#closing;
    for (let failures = 0; !signal.aborted; failures++) {
      let connection: NatsConnection | undefined;
      try {
        connection = await this.#connect();
        await this.#subscribe(connection, host);
        if (signal.aborted) return;
        [this.#connection, this.maxFrame, failures] = [connection, connection.info?.max_payload, 0];
        this.#onFailure(undefined);
        tried();
        host.reconnected();
        await connection.closed();
      } catch (error) {
        this.#onFailure(error instanceof Error ? error : new Error(String(error)));
        tried();
      } finally {
        this.#connection = undefined;
        await connection?.close();
      }
      await backOff(failures, signal);
    }
  }

  #connect(): Promise<NatsConnection> {
    const { user, password } = this.#endpoint;
    return connect({
      servers: formatEndpoint({ ...this.#endpoint, path: "" }),
      ...(password === "" ? { token: user || undefined } : { user, pass: password }),
      ...(this.#tls.ca !== undefined && { tls: pemOf(this.#tls) }),
      reconnect: false,
      timeout: CONNECT_TIMEOUT,
      pingInterval: CONNECT_TIMEOUT,
      noAsyncTraces: true,
      noEcho: true,
    });
  }

  async #subscribe(connection: NatsConnection, host: PortHost): Promise<void> {
    for (const subject of [`${this.#prefix}.all`, `${this.#prefix}.to.${host.id}`]) {
      connection.subscribe(subject, {
        callback: (error, message) => (error ? this.#onFailure(error) : host.receive(message.string())),
      });
    }
    await connection.flush();
  }
}
