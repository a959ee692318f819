import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { Ajv } from "ajv";
import { serveAdmin } from "scel/admin";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { eventually, start } from "../../../test/servers.ts";

export { eventually };

const ajv = new Ajv();
let contract;

/** One request, with full control of its headers. */
export async function send(url, { method = "GET", headers = {}, body, signal } = {}) {
  const outgoing = request(url, { method, headers, signal, agent: false });
  outgoing.on("error", () => {}).end(body);
  const [response] = await once(outgoing, "response");
  const content = await text(response);
  const type = response.headers["content-type"]?.split(";")[0];
  return {
    status: response.statusCode,
    type,
    headers: response.headers,
    body: /json/.test(type) && method !== "HEAD" ? JSON.parse(content) : content,
  };
}

/** A schema as a generated client has it: an object has only the keys that it lists, unless it says otherwise. */
export function asGenerated(schema) {
  const close = (_key, part) => (part?.type === "object" ? { additionalProperties: false, ...part } : part);
  return JSON.parse(JSON.stringify(schema), close);
}

/** Every answer in these tests is held to the OpenAPI document. */
function checkContract(method, pathname, { status, type, body }) {
  const [, operations] = Object.entries(contract.paths).find(([path]) =>
    new RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}$`).test(pathname),
  );
  const { responses } = operations[method.toLowerCase()];
  const { content } = status < 400 ? responses[status] : contract.components.responses.problem;
  if (status === 204) expect(content).toBeUndefined();
  else {
    const [, { schema }] = Object.entries(content).find(([name]) => name.startsWith(type));
    expect(ajv.validate(asGenerated(schema), body), ajv.errorsText()).toBe(true);
  }
}

export async function clientOf(url, token) {
  const auth = token === undefined ? {} : { authorization: `Bearer ${token}` };
  contract ??= (await send(`${url}/api/v1/openapi.json`, { headers: auth })).body;
  const call = async (method, path, body, signal) => {
    const target = new URL(path, `${url}/api/v1/`);
    const headers = { ...auth, "content-type": typeof body === "string" ? "text/plain" : "application/json" };
    const answer = await send(target, {
      method,
      headers,
      signal,
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    checkContract(method, target.pathname, answer);
    return answer;
  };
  return {
    url,
    call,
    get: async (path, query = {}) => (await call("GET", `${path}?${new URLSearchParams(query)}`)).body,
    post: async (path, body) => (await call("POST", path, body)).body,
    subscribe: (path, query = {}) =>
      subscribe(`${url}/api/v1/${path}?${new URLSearchParams(query)}`, { headers: auth }),
  };
}

/** An open WebSocket and its messages so far, or the response that refused it. */
export function subscribe(url, options, protocols) {
  const socket = new WebSocket(url, protocols, options);
  const messages = [];
  const closed = new Promise((resolve) =>
    socket.on("close", (code, reason) => resolve({ code, reason: String(reason) })),
  );
  socket.on("message", (data) => messages.push(JSON.parse(data))).on("error", () => {});
  onTestFinished(() => socket.terminate());
  return new Promise((resolve) => {
    socket.on("open", () => resolve({ status: 101, socket, messages, closed }));
    socket.on("unexpected-response", async (_, response) =>
      resolve({ status: response.statusCode, body: JSON.parse(await text(response)) }),
    );
  });
}

/** Serves a runtime or a simulation until the test ends. */
export async function serve(host, token) {
  const admin = await serveAdmin(host, { listen: 0, token });
  onTestFinished(() => admin.close());
  return { admin, ...(await clientOf(admin.url, token)) };
}

/** Two runtimes over TCP. Only `here` serves the admin API. */
export async function pair(options = {}) {
  const here = await start({ listen: ["tcp://127.0.0.1:0"], ...options });
  const there = await start({ peers: here.addresses, ...options });
  await eventually(() => here.peers).toHaveLength(1);
  return { here, there, api: await serve(here) };
}
