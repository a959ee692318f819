import type { FastifyReply } from "fastify";
import { PROBLEM_TYPE, toProblem } from "./problem.ts";

/** Answers with an error as a problem document. */
export function refuse(reply: FastifyReply, error: unknown): FastifyReply {
  const problem = toProblem(error);
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  return reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}
