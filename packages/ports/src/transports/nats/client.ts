import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { type Auth, type ConnectionOptions, connect, type NatsConnection } from "@nats-io/transport-node";
import { type Endpoint, formatEndpoint } from "../endpoint.ts";
import type { TlsOptions } from "../plan.ts";
import { reasonOf } from "../reasons.ts";
import { pemOf } from "../transport.ts";
import type { Login } from "./login.ts";

/** The library passes these on to Node, also the one that it does not declare. */
type ClientTls = ReturnType<typeof pemOf> & {
  checkServerIdentity(name: string, certificate: PeerCertificate): Error | undefined;
};

/** A server that has frozen is left after about three pings, and is passed over after one wait when it is dialled. */
const SETTINGS = {
  name: "scel",
  timeout: 2000,
  pingInterval: 700,
  maxPingOut: 2,
  maxReconnectAttempts: -1,
  reconnectTimeWait: 250,
  ignoreAuthErrorAbort: true,
  noAsyncTraces: true,
  resolve: false,
} satisfies ConnectionOptions;

const addressOf = (endpoint: Endpoint): string => formatEndpoint({ ...endpoint, path: "" });

/** Gives the options with which one server lets this client in. */
async function probe(server: string, plain: ConnectionOptions, tls: ClientTls): Promise<ConnectionOptions> {
  const attempt = async (options: ConnectionOptions): Promise<ConnectionOptions> => {
    await (await connect({ ...options, servers: server, ignoreClusterUpdates: true })).close();
    return options;
  };
  // The library takes any settings for TLS as a demand for it, so a server without TLS needs a second try.
  return attempt({ ...plain, tls }).catch((error: unknown) => {
    if (!reasonOf(error).includes("does not support 'tls'")) throw error;
    if (tls.ca !== undefined) throw new Error("it does not offer TLS");
    return attempt(plain);
  });
}

/**
 * The client library's own connection, which JetStream's client needs. It logs in and uses TLS by the rules of a NATS
 * port: a `ca` requires TLS, and a certificate for a listed host is good for every server of the cluster.
 */
export async function connectClient(
  endpoints: readonly Endpoint[],
  login: Login,
  tls: TlsOptions,
): Promise<NatsConnection> {
  const servers = endpoints.map(addressOf);
  const plain = { ...SETTINGS, authenticator: (nonce?: string) => login(nonce || undefined) as Auth };
  const secure: ClientTls = {
    ...pemOf(tls),
    checkServerIdentity(_name, certificate) {
      const faults = endpoints.map(({ host }) => checkServerIdentity(host, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
  // Each is tried by itself, since of a list the library tells only why the last has failed.
  const probes = servers.map(async (server) => ({ server, options: await probe(server, plain, secure) }));
  const { server, options } = await Promise.any(probes).catch(({ errors }: AggregateError) => {
    const reasons = errors.map(reasonOf);
    const each = reasons.map((reason, i) => `at ${servers[i]}: ${reason}`);
    throw new AggregateError(errors, new Set(reasons).size === 1 ? reasons[0] : each.join("; "));
  });
  return connect({ ...options, servers: [server, ...servers.filter((each) => each !== server)], noRandomize: true });
}
