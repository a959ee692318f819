import { isUtf8 } from "node:buffer";
import { type FastifyInstance, type FastifyReply, fastify } from "fastify";
import type { Limits } from "#base";
import { departure } from "./departure.ts";
import type { Guard } from "./guard.ts";
import { PROBLEM_TYPE, Problem, rawResponse, toProblem } from "./problem.ts";
import type { Route } from "./route.ts";

/** The dashboard may load only from here, and no other page may frame it. */
const PAGE_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** Unlike `toString`, it drops a byte order mark. */
const UTF8 = new TextDecoder();
/** Node's own bound on a request's line and headers together. */
const HEADER_BYTES = 16 * 1024;

function refuse(reply: FastifyReply, error: unknown): void {
  const problem = toProblem(error);
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}

function mount(app: FastifyInstance, guard: Guard, route: Route): void {
  const { method, path, open, gives } = route;
  const headers = {
    "content-type": `${gives ?? "application/json"}; charset=utf-8`,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    ...(open && { "content-security-policy": PAGE_POLICY }),
  };
  app.route<{ Params: Record<string, string>; Body: string | undefined }>({
    method,
    url: path,
    // Before the body is read, so that a stranger cannot make it read one.
    onRequest: (request, _reply, done) =>
      done(guard.checkSite(request.headers) ?? (open ? undefined : guard.checkToken(request.headers))),
    async handler({ params, query, body, headers: given, socket }, reply) {
      const answer = await route.respond({ params, query, body, gone: () => departure(socket) }, given["content-type"]);
      if (answer === undefined) return reply.code(204).send();
      reply.headers(headers);
      return gives === undefined ? JSON.stringify(answer) : answer;
    },
  });
}

/** An HTTP server for some routes, on which every refusal is a problem document. It logs nothing. */
export function createServer(routes: readonly Route[], guard: Guard, limits: Limits): FastifyInstance {
  const bodyLimit = limits.tupleBytes + limits.textBytes;
  const app = fastify({
    bodyLimit,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: HEADER_BYTES },
    frameworkErrors: (error, _request, reply) => refuse(reply, new Problem(400, error.message)),
    clientErrorHandler({ code }, socket) {
      const problem =
        code === "HPE_HEADER_OVERFLOW"
          ? new Problem(431, `the URL and the headers are longer than ${HEADER_BYTES} bytes`)
          : new Problem(400, "the request is not valid HTTP");
      socket.end(rawResponse(problem), () => socket.destroy());
    },
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body: Buffer, done) =>
    isUtf8(body) ? done(null, UTF8.decode(body)) : done(new Problem(400, "the body is not UTF-8")),
  );
  app.setErrorHandler((error: Error & { code?: string }, _request, reply) =>
    refuse(
      reply,
      error.code === "FST_ERR_CTP_BODY_TOO_LARGE"
        ? new Problem(413, `the body is longer than ${bodyLimit} bytes (limits.tupleBytes and limits.textBytes)`)
        : error,
    ),
  );
  app.setNotFoundHandler(({ method, url, headers }, reply) => {
    const unknown = new Problem(404, `there is no route ${method} ${url.replace(/\?.*/s, "").slice(0, 200)}`);
    refuse(reply, guard.checkSite(headers) ?? guard.checkToken(headers) ?? unknown);
  });
  for (const route of routes) mount(app, guard, route);
  return app;
}
