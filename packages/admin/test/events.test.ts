import { once } from "node:events";
import { Ajv } from "ajv";
import { agent } from "scel";
import { sacpl } from "scel/policy";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { coreOf } from "#agents";
import { start } from "../../../test/servers.ts";
import { asGenerated, eventually, pair, serve } from "./fixtures.ts";

const policy = sacpl`<permit; target: {}>
  d-o <deny; target: { equal(subject.id, "admin") and pattern-match(item, ("key", ?k)) }>
  d-o <deny; target: { equal(subject.id, "thief") }>`;

describe.each(["here", "there"])("the events of a runtime %s", (side) => {
  test("come one a message, filtered by type and by ensemble", async () => {
    const { api, [side]: runtime } = await pair();
    const [weak, strong] = [10, 90].map((battery) => runtime.component({ id: `r${battery}`, attributes: { battery } }));
    const { messages } = await api.subscribe("events", { where: "battery < 20", types: "attribute, component" });
    strong.setAttribute("battery", 80);
    await weak.put(["unasked"]);
    weak.setAttribute("far", Infinity);
    await Promise.all([strong.remove(), weak.remove()]);
    await eventually(() => messages).toEqual([
      { type: "attribute", time: expect.any(Number), component: "r10", name: "far", value: { $number: "Infinity" } },
      { type: "component", time: expect.any(Number), component: "r10", change: "left" },
    ]);
  });

  test("hold no tuple that the admin may not qry, and a template cannot find one out", async () => {
    const { api, [side]: runtime } = await pair();
    const [vault, thief] = [runtime.component({ id: "vault", policy }), runtime.component({ id: "thief" })];
    const all = await api.subscribe("events");
    const matching = await api.subscribe("events", { template: '(?, "s3")' });
    await vault.put(["key", "s3"]);
    await thief.put(["key", "s3"], { to: "vault" }).catch(() => {});
    await vault.put(["other"]);
    await vault.put(["note", "s3"]);
    await eventually(() => all.messages).toMatchObject([
      { type: "action", action: "put", subject: "vault", withheld: true },
      { type: "denial", subject: "thief", withheld: true },
      { tuple: ["other"] },
      { tuple: ["note", "s3"] },
    ]);
    expect(JSON.stringify(all.messages.slice(0, 2))).not.toContain("s3");
    expect(JSON.stringify(await api.get("components/thief/denials"))).not.toContain("s3");
    await eventually(() => matching.messages).toMatchObject([{ tuple: ["note", "s3"] }]);
  });

  test("include errors and types of later releases, and cost nothing once the subscriber has gone", async () => {
    const { api, [side]: runtime } = await pair();
    const { messages, socket } = await api.subscribe("events");
    const { events } = coreOf(runtime);
    events.next({ type: "novel", time: 1, slots: { a: [-Infinity] } });
    runtime.component({ id: "c", agents: [agent("clumsy", () => Promise.reject(new Error("oops")))()] });
    await eventually(() => messages.filter(({ type }) => !["component", "agent"].includes(type))).toMatchObject([
      { type: "novel", time: 1, slots: { a: [{ $number: "-Infinity" }] } },
      { type: "error", error: { name: "ComponentError", component: "c", message: expect.stringContaining("oops") } },
    ]);
    socket.close();
    await eventually(() => events.observed).toBe(false);
  });
});

test("a misspelt type is refused, and does not give a silent stream", async () => {
  const api = await serve(await start());
  expect(await api.subscribe("events", { types: "action,denials" })).toMatchObject({
    status: 400,
    body: { detail: 'unknown type of event "denials"; did you mean "denial"?' },
  });
});

test("a peer that joins later is followed too", async () => {
  const here = await start({ listen: ["tcp://127.0.0.1:0"] });
  const { messages } = await (await serve(here)).subscribe("events", { types: "component" });
  const there = await start({ peers: here.addresses });
  await eventually(() => coreOf(there).events.observed).toBe(true);
  there.component({ id: "late" });
  await eventually(() => messages).toMatchObject([{ component: "late", change: "joined" }]);
});

test("a subscriber that stops reading is dropped with a reason, while another gets everything", async () => {
  const runtime = await start({ limits: { unsentBytes: 1_000_000 } });
  const api = await serve(runtime);
  const robot = runtime.component({ id: "r" });
  const [stalled, keen] = [await api.subscribe("events"), await api.subscribe("events")];
  stalled.socket.pause();
  let sent = 0;
  while (!(await api.get("/metrics")).includes("scel_admin_dropped_subscribers_total 1")) {
    for (let i = 0; i < 4; i++) robot.setAttribute("load", `${sent++}`.padEnd(200_000));
    await eventually(() => keen.messages.length).toBe(sent);
  }
  stalled.socket.resume();
  expect(await stalled.closed).toEqual({ code: 1008, reason: expect.stringContaining("limits.unsentBytes") });
  expect(stalled.messages.length).toBeLessThan(sent);
  expect(keen.messages.map(({ value }) => Number(value))).toEqual([...Array(sent).keys()]);
});

test("events that a peer could not send end the stream, so that no gap goes unnoticed", async () => {
  const { api, there } = await pair({ limits: { unsentBytes: 100_000 } });
  const { closed } = await api.subscribe("events");
  const robot = there.component({ id: "r" });
  for (let i = 0; i < 100; i++) robot.setAttribute("load", `${i}`.padEnd(10_000));
  expect(await closed).toEqual({ code: 1008, reason: expect.stringContaining("100000 bytes of events") });
});

test("closing the admin tells its subscribers", async () => {
  const api = await serve(await start());
  const { closed } = await api.subscribe("events");
  await api.admin.close();
  expect(await closed).toEqual({ code: 1001, reason: "the admin API has closed" });
});

test.each(["events", "scene"])("the %s socket is pinged for as long as it is open", async (path) => {
  const api = await serve(await start());
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const { socket, closed } = await api.subscribe(path);
  for (let n = 0; n < 2; n++) {
    vi.advanceTimersByTime(20_000);
    await once(socket, "ping");
  }
  socket.close();
  await closed;
  await api.admin.close();
  await eventually(() => vi.getTimerCount()).toBe(0);
});

test("the OpenAPI document has room for all that the sockets send", async () => {
  const runtime = await start();
  const api = await serve(runtime);
  const { paths } = await api.get("openapi.json");
  for (const path of ["events", "scene"]) {
    const { messages } = await api.subscribe(path);
    await runtime.component({ id: path }).put(["t"]);
    await eventually(() => messages).not.toEqual([]);
    const { schema } = paths[`/api/v1/${path}`].get.responses[101].content["application/json"];
    expect(messages.filter((message) => !new Ajv().validate(asGenerated(schema), message))).toEqual([]);
  }
});
