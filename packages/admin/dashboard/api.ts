import type { ProblemDocument } from "../src/http/problem.ts";
import { storedToken } from "./token.ts";

export function send(method: string, path: string, body?: object | string): Promise<Response> {
  const token = storedToken();
  return fetch(`api/v1/${path}`, {
    method,
    body: typeof body === "object" ? JSON.stringify(body) : body,
    headers: {
      "content-type": typeof body === "string" ? "text/plain" : "application/json",
      ...(token !== null && { authorization: `Bearer ${token}` }),
    },
  });
}

/** The API's answer, or undefined for a 204. A refusal rejects with its words. */
export async function ask<Answer>(method: string, path: string, body?: object | string): Promise<Answer | undefined> {
  const response = await send(method, path, body);
  if (response.ok) return response.status === 204 ? undefined : response.json();
  const { detail, excerpt }: ProblemDocument = await response.json();
  throw new Error(excerpt ? `${detail}\n${excerpt}` : detail);
}
