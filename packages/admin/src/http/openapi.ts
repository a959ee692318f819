import { DICTIONARY } from "#inspection";
import { PROBLEM, PROBLEM_TYPE } from "./problem.ts";
import { API, type Operation, type Route, route } from "./route.ts";
import { ANY_QUERY } from "./schema.ts";

const JSON_TYPE = "application/json";

interface RecordSchema {
  readonly properties?: Readonly<Record<string, object>>;
  readonly required?: readonly string[];
}

function parametersOf({ path, query }: Operation): object[] {
  const { properties = {} }: RecordSchema = query?.json ?? {};
  return [
    ...Array.from(path.matchAll(/:(\w+)/g), ([, name]) => ({
      name,
      in: "path",
      required: true,
      schema: { type: "string" },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({ name, in: "query", schema })),
  ];
}

function describe(operation: Operation, success: string): object {
  const { summary, open, body, answer, takes = JSON_TYPE, gives = JSON_TYPE, empty } = operation;
  const { required }: RecordSchema = body?.json ?? {};
  return {
    summary,
    security: open && [],
    parameters: parametersOf(operation),
    requestBody: body && { required: required?.length !== 0, content: { [takes]: { schema: body.json } } },
    responses: {
      [success]: answer && { description: summary, content: { [gives]: { schema: answer.json } } },
      204: empty && { description: empty },
      default: { $ref: "#/components/responses/problem" },
    },
  };
}

interface Mounting {
  readonly prefix: string;
  /** False if the app authenticates, in a way that this document cannot know. */
  readonly needsToken: boolean;
}

/** The route of the document that describes the routes and the sockets, itself included. */
export function openApiRoute(
  routes: readonly Route[],
  sockets: readonly Operation[],
  { prefix, needsToken }: Mounting,
): Route {
  const self = route({
    method: "GET",
    path: `${API}/openapi.json`,
    summary: "This document",
    query: ANY_QUERY,
    answer: DICTIONARY,
    handle() {
      const paths: Record<string, object> = {};
      for (const operation of [...routes, ...sockets, self]) {
        const path = operation.path.replace(/:(\w+)/g, "{$1}");
        const success = sockets.includes(operation) ? "101" : "200";
        paths[path] = { ...paths[path], [operation.method.toLowerCase()]: describe(operation, success) };
      }
      return {
        openapi: "3.1.0",
        info: { title: "scel admin API", version: "1" },
        servers: prefix === "" ? undefined : [{ url: prefix }],
        security: needsToken ? [{ token: [] }] : undefined,
        paths,
        components: {
          securitySchemes: { token: { type: "http", scheme: "bearer" } },
          responses: { problem: { description: "A refusal", content: { [PROBLEM_TYPE]: { schema: PROBLEM.json } } } },
        },
      };
    },
  });
  return self;
}
