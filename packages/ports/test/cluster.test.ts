import { expect, test } from "vitest";
import { toEndpoint } from "../src/transports/endpoint.ts";
import { Cluster } from "../src/transports/nats/cluster.ts";

// A cluster only chooses. Nothing here is dialled.

/** The servers of the next six tries, if each fails. */
function tries(host, guarded, greeting) {
  const cluster = new Cluster(toEndpoint(`nats://${host}:1`, "url", ["nats"]), false, guarded);
  let server = cluster.listed;
  cluster.learn(server, { secure: false, remoteHost: host, ...greeting });
  return Array.from({ length: 6 }, () => {
    server = cluster.after(server, false);
    return server;
  });
}

const hostsOf = (servers) => [...new Set(servers.map(({ endpoint }) => endpoint.host))].sort();
const servers = ["127.0.0.2:1", "192.0.2.2:1", "[::1]:1", "no url"];

test("without a secret, no server beyond loopback is learnt", () => {
  expect(hostsOf(tries("127.0.0.1", false, { servers }))).toEqual(["127.0.0.1", "127.0.0.2", "::1"]);
});

test("a server on another machine cannot point at this one's loopback", () => {
  expect(hostsOf(tries("192.0.2.1", true, { servers }))).toEqual(["192.0.2.1", "192.0.2.2"]);
});

test("every other try is the listed server's, and what was learnt over TLS must have it too", () => {
  const made = tries("127.0.0.1", true, { servers, secure: true });
  expect(made.map(({ endpoint, needsTls }) => (endpoint.host === "127.0.0.1" ? "listed" : needsTls))).toEqual(
    [1, 2, 3].flatMap(() => [true, "listed"]),
  );
});
