import type { NatsConnection } from "@nats-io/transport-node";
import { conceal, type Endpoint, formatEndpoint, nameOf, toEndpoint } from "../endpoint.ts";
import { type NetworkOptions, type TlsOptions, toLoginText } from "../plan.ts";

/** A URL as its scheme with any login, its hosts, and the rest. */
const PARTS = /^(\w+:\/\/(?:.*@)?)([^/?#]*)(.*)$/s;
const EXAMPLE = "nats://a:4222,b:4222,c:4222/queue";

/** Hosts may share one URL, or each have their own, as NATS's tools write them. */
function urlsIn(text: string): string[] {
  return text
    .trim()
    .split(/\s*,\s*(?=\w+:\/\/)/)
    .flatMap((url) => {
      const [, start, hosts, rest] = PARTS.exec(url) ?? [];
      return hosts === undefined ? [url] : hosts.split(",").map((host) => `${start}${host.trim()}${rest}`);
    });
}

/** The servers of one NATS cluster, the name of something on them, and how to log in. */
export class NatsServers {
  /** The URL's path, without its slash. */
  readonly path: string;
  /** What messages call them. It has no login. */
  readonly name: string;
  readonly endpoints: readonly Endpoint[];
  /** The endpoint whose user and password hold for all. */
  readonly #user: Endpoint;
  readonly #tls: TlsOptions;
  readonly #natsLogin: string | undefined;

  /** Checks the URL at the border. `place` is what an error calls it. */
  constructor(url: string, place: string, { tls = {}, natsLogin }: Pick<NetworkOptions, "tls" | "natsLogin">) {
    const endpoints = urlsIn(url).map((each) => toEndpoint(each, place, ["nats"], EXAMPLE));
    const refuse = (problem: string): never => {
      throw new TypeError(`${place} ${problem}; write a URL such as ${EXAMPLE}`);
    };
    for (const endpoint of endpoints) {
      if (endpoint.discreetName !== undefined)
        throw new TypeError(`${nameOf(endpoint)} ${conceal(endpoint, "cannot be read")}`);
      if (endpoint.query !== "") refuse('has a part after "?", and takes none');
      if (endpoint.port === 0) refuse("has port 0, which cannot be reached");
    }
    const paths = new Set(endpoints.map(({ path }) => path.replace(/^\/|\/$/g, "")).filter((path) => path !== ""));
    const [path = refuse("has no name after its servers")] = paths;
    if (paths.size > 1) refuse("has several names");
    if (!/^[\w-]{1,100}$/.test(path))
      refuse(`has the name ${JSON.stringify(path)}, which may hold only 100 letters, digits, "-" and "_"`);
    const users = endpoints.filter(({ user }) => user !== "");
    if (new Set(users.map(({ user, password }) => JSON.stringify([user, password]))).size > 1)
      refuse("has several logins, and one must hold for all its servers");
    const hosts = endpoints.map((endpoint) => formatEndpoint({ ...endpoint, path: "" }).slice("nats://".length));
    this.path = path;
    this.name = `nats://${hosts.join(",")}/${path}`;
    this.endpoints = endpoints;
    this.#user = users[0] ?? endpoints[0] ?? refuse("has no server");
    this.#tls = tls;
    this.#natsLogin = toLoginText(natsLogin);
  }

  /** Tries each server once. From then on, the client moves between the servers of the cluster by itself. */
  async connect(): Promise<NatsConnection> {
    const [{ connectClient }, { toLogin }] = await Promise.all([import("./client.ts"), import("./login.ts")]);
    return connectClient(this.endpoints, toLogin(this.#user, this.#natsLogin), this.#tls);
  }
}
