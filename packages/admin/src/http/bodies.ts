import { isUtf8 } from "node:buffer";
import type { FastifyInstance } from "fastify";
import type { Limits } from "#base";
import { Problem } from "./problem.ts";
import { refuse } from "./refuse.ts";

/** Unlike `toString`, it drops a byte order mark. */
const UTF8 = new TextDecoder();

export function bodyLimitOf({ tupleBytes, textBytes }: Limits): number {
  return tupleBytes + textBytes;
}

/**
 * Has one scope of an app read every body as text, and answer a body that it cannot read with a problem document. Any
 * other error there comes from a hook of the app's, and goes on to the app's own handler.
 */
export function acceptBodies(app: FastifyInstance, limits: Limits): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body: Buffer, done) =>
    isUtf8(body) ? done(null, UTF8.decode(body)) : done(new Problem(400, "the body is not UTF-8")),
  );
  app.setErrorHandler((error: Error & { code?: unknown }, _request, reply) => {
    if (error.code === "FST_ERR_CTP_BODY_TOO_LARGE") {
      const detail = `the body is longer than ${bodyLimitOf(limits)} bytes (limits.tupleBytes and limits.textBytes)`;
      refuse(reply, new Problem(413, detail));
    } else if (error instanceof Problem || String(error.code).startsWith("FST_ERR_CTP_")) refuse(reply, error);
    else throw error;
  });
}
