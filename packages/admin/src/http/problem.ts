import { STATUS_CODES } from "node:http";
import { type Infer, messageOf, ParseError, schema as s } from "#base";

export const PROBLEM_TYPE = "application/problem+json";

export const PROBLEM = s.record({
  type: s.text,
  title: s.text,
  status: s.count,
  detail: s.text,
  line: s.optional(s.count),
  column: s.optional(s.count),
  excerpt: s.optional(s.text),
});

export type ProblemDocument = Infer<typeof PROBLEM>;

/** A request that is refused, and the status that says why. */
export class Problem extends Error {
  override readonly name = "Problem";
  readonly statusCode: number;

  constructor(statusCode: number, detail: string) {
    super(detail);
    this.statusCode = statusCode;
  }
}

const STATUSES = new Map(
  Object.entries({
    ParseError: 400,
    InvalidValueError: 400,
    CredentialError: 403,
    DeniedError: 403,
    LeaseLostError: 409,
    LimitError: 413,
    NetworkError: 502,
    SessionLostError: 502,
    StoppedError: 503,
    StoreError: 503,
    TimeoutError: 504,
  }),
);

function statusOf(error: unknown): number {
  if (!(error instanceof Error)) return 500;
  return "statusCode" in error && typeof error.statusCode === "number"
    ? error.statusCode
    : (STATUSES.get(error.name) ?? 500);
}

/** Whatever was thrown, as RFC 9457 has it. */
export function toProblem(error: unknown): ProblemDocument {
  const status = statusOf(error);
  const place = error instanceof ParseError && { line: error.line, column: error.column, excerpt: error.excerpt };
  return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, detail: messageOf(error), ...place };
}

/** A whole response, for a connection that never becomes a request of fastify's. */
export function rawResponse(error: unknown): string {
  const problem = toProblem(error);
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${problem.title}`,
    "Connection: close",
    `Content-Type: ${PROBLEM_TYPE}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  return `${head.join("\r\n")}\r\n\r\n${body}`;
}
