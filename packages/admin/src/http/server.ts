import type { IncomingHttpHeaders } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { type FastifyInstance, fastify } from "fastify";
import type { Limits } from "#base";
import { acceptBodies, bodyLimitOf } from "./bodies.ts";
import type { Guard } from "./guard.ts";
import { Problem, rawResponse } from "./problem.ts";
import { refuse } from "./refuse.ts";
import { asksForWebSocket, declineUpgrade, pathOf } from "./upgrades.ts";

/** Node's own bound on a request's line and headers together. */
const HEADER_BYTES = 16 * 1024;

function hangUp(connection: Duplex, problem: Problem): void {
  connection.on("error", () => connection.destroy()).end(rawResponse(problem), () => connection.destroy());
}

/** An app without routes, in which even what reaches no route gets a problem document. It logs nothing. */
export function createServer(guard: Guard, limits: Limits): FastifyInstance {
  const app = fastify({
    bodyLimit: bodyLimitOf(limits),
    forceCloseConnections: true,
    return503OnClosing: false,
    routerOptions: { maxParamLength: HEADER_BYTES },
    frameworkErrors: (error, _request, reply) => void refuse(reply, new Problem(400, error.message)),
    clientErrorHandler: ({ code }, socket) =>
      hangUp(
        socket,
        code === "HPE_HEADER_OVERFLOW"
          ? new Problem(431, `the URL and the headers are longer than ${HEADER_BYTES} bytes`)
          : new Problem(400, "the request is not valid HTTP"),
      ),
  });
  const unknown = (headers: IncomingHttpHeaders, what: string): Problem =>
    guard.checkSite(headers) ?? guard.checkToken(headers) ?? new Problem(404, `there is no ${what}`);
  acceptBodies(app, limits);
  app.setNotFoundHandler((request, reply) =>
    refuse(reply, unknown(request.headers, `route ${request.method} ${pathOf(request).slice(0, 200)}`)),
  );
  app.server.on("upgrade", (request, connection: Socket, head) =>
    asksForWebSocket(request)
      ? hangUp(connection, unknown(request.headers, `WebSocket at ${pathOf(request).slice(0, 200)}`))
      : declineUpgrade(app.server, { request, connection, head }),
  );
  return app;
}
