import { serveAdmin } from "scel/admin";
import { expect, test } from "vitest";
import { start } from "../../../test/servers.ts";
import { send, serve, subscribe } from "./fixtures.ts";

const JSON_BODY = { "content-type": "application/json" };
const TOKEN = "s3cret/+~";

test("the token guards every route of the API, the WebSockets and the metrics", async () => {
  const api = await serve(await start(), TOKEN);
  const { paths } = await api.get("openapi.json");
  const guarded = Object.entries(paths)
    .filter(([path]) => path !== "/healthz")
    .flatMap(([path, operations]) => Object.keys(operations).map((method) => [method, path.replace(/[{}]/g, "")]));
  expect(guarded.map(([, path]) => path)).toContain("/metrics");
  for (const authorization of ["", "Bearer wrong", `Bearer ${TOKEN}x`, `Basic ${TOKEN}`]) {
    for (const [method, path] of guarded) {
      const { status, headers, body } = await send(api.url + path, { method, headers: { authorization } });
      expect([path, status, headers["www-authenticate"]]).toEqual([path, 401, "Bearer"]);
      expect(JSON.stringify(body)).not.toContain(TOKEN);
    }
    for (const path of ["events", "scene"])
      expect((await subscribe(`${api.url}/api/v1/${path}`, { headers: { authorization } })).status).toBe(401);
  }
  expect((await send(`${api.url}/healthz`)).body).toEqual({ status: "ok", needsToken: true });
  expect((await api.subscribe("events")).status).toBe(101);
  const asPage = await subscribe(`${api.url}/api/v1/events`, {}, [
    `bearer.${Buffer.from(TOKEN).toString("base64url")}`,
    "scel",
  ]);
  expect(asPage.socket.protocol).toBe("scel");
});

test("a page of another site cannot drive it, even without a token", async () => {
  const runtime = await start();
  const robot = runtime.component({ id: "r" });
  const { url } = await serve(runtime);
  const { port } = new URL(url);
  const put = (headers) =>
    send(`${url}/api/v1/put`, {
      method: "POST",
      headers: { ...JSON_BODY, ...headers },
      body: '{"tuple":[1],"to":{"id":"r"}}',
    });
  const strangers = [
    { origin: "https://other.example" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
    { host: `other.example:${port}` },
    { host: `other.example:${port}`, origin: `http://other.example:${port}` },
    { host: `127.0.0.1.other.example:${port}` },
  ];
  for (const headers of strangers) {
    expect((await put(headers)).body).toMatchObject({ status: 403, detail: expect.stringMatching(/Origin|Host/) });
    expect((await subscribe(`${url}/api/v1/events`, { headers })).status).toBe(403);
  }
  expect((await put({ "content-type": "text/plain" })).status).toBe(415);
  expect(await robot.tryQry([1])).toBeUndefined();
  for (const host of [`localhost:${port}`, `[::1]:${port}`])
    expect((await put({ host, origin: `http://${host}` })).status).toBe(200);
});

test("it needs a token beyond loopback, and says what else is wrong with its options", async () => {
  const runtime = await start();
  const { url } = await serve(runtime);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  await expect(serveAdmin(runtime, { listen: "0.0.0.0:0" })).rejects.toThrow("beyond loopback");
  await expect(serveAdmin(runtime, { listen: 0, token: "" })).rejects.toThrow("not empty");
  await expect(serveAdmin(runtime, { listen: "localhost" })).rejects.toThrow("must be host:port");
  await expect(serveAdmin(runtime, { lisen: 0 })).rejects.toThrow('did you mean "listen"');
  await expect(serveAdmin(runtime, { listen: url })).rejects.toThrow(/cannot listen: .*EADDRINUSE/);
});

test("bad input gets a 4xx that names the cause, and stores nothing", async () => {
  const runtime = await start();
  runtime.component({ id: "r" });
  const api = await serve(runtime);
  const to = '"to":{"id":"r"}';
  const deep = (levels) => "[".repeat(levels) + "]".repeat(levels);
  const cases = [
    ["put", '{"tuple":', 400, /not JSON/],
    ["put", "[]", 400, /body must be object/],
    ["put", Buffer.from([0x22, 0xff, 0x22]), 400, /not UTF-8/],
    ["put", '{"tuple":[1]}', 400, /required property 'to'/],
    ["put", `{"tuple":7,${to}}`, 400, /body.tuple must be array, or body.tuple must be string/],
    ["put", `{"tuple":"(?x)",${to}}`, 400, /no holes/],
    ["put", `{"tuple":[{"$date":1}],${to}}`, 400, /"\$date"/],
    ["put", '{"tuple":[1],"to":{"id":"r","where":"true"}}', 400, /exactly one/],
    ["put", '{"tuple":[1],"to":{"where":"a <"}}', 400, /^predicate:1:4/],
    ["put", `{"tuple":${deep(100_000)},${to}}`, 413, /limits.depth/],
    ["put", `{"tuple":["${"x".repeat(600_000)}"],${to}}`, 413, /limits.tupleBytes/],
    ["get", '{"template":"(job)"}', 400, /^template:1:2/],
    ["get", '{"template":"(1)","timeuot":1}', 400, /no key "timeuot"; did you mean "timeout"/],
    ["get", '{"template":"(1)","timeout":"1"}', 400, /body.timeout must be number/],
    ["components?where=a+%3D%3D", undefined, 400, /^predicate:1:5/],
    [`components?where=${"(".repeat(500)}`, undefined, 413, /limits.depth/],
    [`components?where=${"a".repeat(20_000)}`, undefined, 431, /longer than/],
    ["components?limit=0", undefined, 400, /query.limit must be >= 1/],
    ["components?cursor=nonsense", undefined, 400, /cursor/],
    ["components/r/tuples?cursor=x", undefined, 400, /cursor/],
    ["components/%zz", undefined, 400, /not a valid url/],
    ["events", undefined, 426, /is a WebSocket/],
    ["nothing", undefined, 404, /no route GET \/api\/v1\/nothing/],
  ];
  for (const [path, body, status, detail] of cases) {
    const answer = await send(`${api.url}/api/v1/${path}`, { method: body ? "POST" : "GET", headers: JSON_BODY, body });
    expect(answer).toMatchObject({
      status,
      type: "application/problem+json",
      body: { status, detail: expect.stringMatching(detail) },
    });
  }
  const announced = { ...JSON_BODY, "content-length": 10_000_000 };
  expect((await send(`${api.url}/api/v1/put`, { method: "POST", headers: announced })).body).toMatchObject({
    status: 413,
    detail: expect.stringMatching(/body is longer than/),
  });
  expect((await api.subscribe("events", { where: "a <" })).body).toMatchObject({ status: 400, line: 1, column: 4 });
  expect((await api.subscribe("events", { type: "action" })).body.detail).toMatch(/did you mean "types"/);
  const scene = await api.subscribe("scene");
  scene.socket.send('{"links":3}');
  expect(await scene.closed).toEqual({ code: 1007, reason: "body.links must be boolean" });
  expect((await api.get("components/r/tuples")).items).toEqual([]);
});
