import { type AddressInfo, isIPv6 } from "node:net";
import { checkOptions, messageOf } from "#base";
import { isLoopback, isWildcard, NetworkError } from "#ports";
import { DEFAULT_ADDRESS, toAddress } from "./address.ts";
import type { Admin, AdminOptions } from "./api.ts";
import { ClientLoans } from "./ensemble/client-loans.ts";
import type { World } from "./ensemble/world.ts";
import { Guard } from "./http/guard.ts";
import { openApiRoute } from "./http/openapi.ts";
import { createServer } from "./http/server.ts";
import { onWebSocket } from "./http/upgrades.ts";
import { actionRoutes } from "./routes/actions.ts";
import { componentRoutes } from "./routes/components.ts";
import { dashboardRoutes } from "./routes/dashboard.ts";
import { loanRoutes } from "./routes/loans.ts";
import { simulationRoutes } from "./routes/simulation.ts";
import { statusRoutes } from "./routes/status.ts";
import { sceneChannel } from "./scene/channel.ts";
import type { Cockpit } from "./simulation/status.ts";
import { eventChannel } from "./sockets/events.ts";
import { plainRoute, Sockets } from "./sockets/sockets.ts";

/** No message here repeats the token. */
function checkToken(token: unknown, host: string): void {
  if (token === undefined && !isLoopback(host))
    throw new TypeError(`${host} is beyond loopback, so the admin API needs a token (SCEL_TOKEN for the scel command)`);
  if (token !== undefined && !(typeof token === "string" && /^[!-~]+$/.test(token)))
    throw new TypeError("the admin's token must be printable ASCII without spaces, and not empty");
}

/** Puts the routes and the sockets of a world on a port. */
export async function listen(world: World, cockpit: Cockpit | undefined, options: AdminOptions): Promise<Admin> {
  checkOptions(options, ["listen", "token"], "serveAdmin");
  const { host, port } = toAddress(options.listen ?? DEFAULT_ADDRESS, "the admin's address");
  checkToken(options.token, host);
  const { limits } = world.home;
  const guard = new Guard(options.token);
  const channels = [eventChannel(world), sceneChannel(world, cockpit)];
  const sockets = new Sockets(channels, guard, limits);
  const loans = new ClientLoans(world);
  const routes = [
    ...componentRoutes(world),
    ...actionRoutes(world),
    ...loanRoutes(loans, world.home),
    ...simulationRoutes(cockpit),
    ...statusRoutes(world, cockpit, sockets, guard.needsToken),
  ];
  const app = createServer(
    [...routes, openApiRoute(routes, channels), ...channels.map(plainRoute), ...dashboardRoutes()],
    guard,
    limits,
  );
  onWebSocket(app.server, (request, connection, head) => sockets.upgrade(request, connection, head));
  // Fastify would serve "localhost" on two sockets, and only the first would take WebSockets.
  await app.listen({ host: host === "localhost" ? "127.0.0.1" : host, port }).catch((cause: unknown) => {
    throw new NetworkError(`the admin API cannot listen: ${messageOf(cause)}`, { cause });
  });
  const shown = isWildcard(host) ? "127.0.0.1" : isIPv6(host) ? `[${host}]` : host;
  let closing: Promise<unknown> | undefined;
  return {
    url: `http://${shown}:${(app.server.address() as AddressInfo).port}`,
    async close() {
      cockpit?.pilot.stop();
      loans.close();
      closing ??= Promise.all([app.close(), sockets.close()]);
      await closing;
    },
  };
}
