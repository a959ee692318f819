import { realRandomness } from "#base";
import { type Endpoint, formatEndpoint } from "../endpoint.ts";
import { dialable } from "../hearsay.ts";
import type { Greeting, NatsServer } from "./connection.ts";

const MOST_LEARNT = 64;

/** The server that a URL names and those that it has told of, and which of them to dial next. */
export class Cluster {
  readonly listed: NatsServer;
  readonly #guarded: boolean;
  #learnt: NatsServer[] = [];
  /** It starts anywhere, so that the clients of a dead server spread over the others. */
  #turn = Math.floor(realRandomness("cluster").next() * MOST_LEARNT);

  constructor(endpoint: Endpoint, needsTls: boolean, guarded: boolean) {
    this.listed = { endpoint, alias: undefined, needsTls };
    this.#guarded = guarded;
  }

  /** Servers tell of each other by IP address, so a certificate for the listed name is good for them all. */
  learn(teller: NatsServer, { servers, secure, remoteHost }: Greeting): void {
    if (servers.length === 0) return;
    const { endpoint: listed } = this.listed;
    const urls = servers.slice(0, MOST_LEARNT).map((server) => `nats://${server}`);
    const isListed = ({ host, port }: Endpoint): boolean =>
      port === listed.port && (host === listed.host || (teller === this.listed && host === remoteHost));
    this.#learnt = dialable(urls, ["nats"], remoteHost, this.#guarded)
      .filter((endpoint) => !isListed(endpoint))
      .map((endpoint) => ({ endpoint, alias: listed.host, needsTls: secure }));
  }

  /**
   * Every other try is the listed server's, since behind a proxy the learnt ones may all be out of reach. For the same
   * reason it is also the first after a connection to it that worked and was then closed.
   */
  after(server: NatsServer, wasClosed: boolean): NatsServer {
    if (server !== this.listed || wasClosed) return this.listed;
    return this.#learnt[this.#turn++ % this.#learnt.length] ?? this.listed;
  }

  /** A server's failure, as it is reported under the listed URL. */
  explain(server: NatsServer, reason: string): string {
    return server === this.listed ? reason : `at ${formatEndpoint(server.endpoint)} of its cluster: ${reason}`;
  }
}
