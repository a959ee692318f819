import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { type Auth, type ConnectionOptions, connect, type NatsConnection } from "@nats-io/transport-node";
import { type Endpoint, formatEndpoint } from "../endpoint.ts";
import type { TlsOptions } from "../plan.ts";
import { reasonOf } from "../reasons.ts";
import { pemOf } from "../transport.ts";
import type { Login } from "./login.ts";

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

/**
 * The client library's own connection, which JetStream's client needs. It logs in and uses TLS by the rules of a NATS
 * port: a `ca` requires TLS, and a certificate for a listed host is good for every server of the cluster.
 */
export async function connectClient(
  endpoints: readonly Endpoint[],
  login: Login,
  tls: TlsOptions,
): Promise<NatsConnection> {
  const servers = endpoints.map((endpoint) => formatEndpoint({ ...endpoint, path: "" }));
  const options = { ...SETTINGS, servers, authenticator: (nonce?: string) => login(nonce || undefined) as Auth };
  const secure = {
    ...pemOf(tls),
    checkServerIdentity(_name: string, certificate: PeerCertificate): Error | undefined {
      const faults = endpoints.map(({ host }) => checkServerIdentity(host, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
  const lacksTls = (error: unknown): boolean => reasonOf(error).includes("does not support 'tls'");
  // The library takes any settings for TLS as a demand for it, so a server without TLS needs a second try.
  return connect({ ...options, tls: secure })
    .catch((error: unknown) => (lacksTls(error) && tls.ca === undefined ? connect(options) : Promise.reject(error)))
    .catch((cause: unknown) => {
      throw new Error(lacksTls(cause) ? "it does not offer TLS" : reasonOf(cause), { cause });
    });
}
