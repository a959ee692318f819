import { join } from "node:path";
import { agent } from "scel";
import { expect, test } from "vitest";
import { ENV, folder, ROOT, SCEL, scel } from "./processes.ts";
import { child, freePort, NATS, natsServer, serve, start } from "./servers.ts";

const example = (name) => join(ROOT, "scenarios/job-queue", `${name}.ts`);
const listen = ["tcp://127.0.0.1:0"];
const numbers = (count) => Array.from({ length: count }, (_, n) => n);

/** Serves one agent, given as the body of its function. */
function serveAgent(body, flags, options) {
  const source = `import { agent } from "scel";
    export default (runtime, params) => { runtime.component({ id: "child", agents: [agent("a", async (self) => { ${body} })()] }); };`;
  return serve(join(folder({ "main.ts": source }), "main.ts"), flags, options);
}

test("the documented job queue runs on three processes with a secret, and they stop cleanly", async () => {
  const options = { env: { ...ENV, SCEL_SECRET: "a secret that is long enough" } };
  const queue = await serve(example("queue"), ["--listen", listen[0], "--store", folder()], options);
  const peer = ["--peer", queue.addresses[0]];
  const worker = await serve(example("worker"), [...peer, "--set", "name=w1", "--set", "effort=1"], options);
  const client = await serve(example("client"), [...peer, "--set", "jobs=5"], options);
  await client.exit;
  expect(client.lines).toContain("4 squared is 16, says w1");
  expect([await client.exit, await worker.kill("SIGINT"), await queue.kill("SIGTERM")]).toEqual([
    [0, null],
    [0, null],
    [0, null],
  ]);
  expect([...queue.lines, ...worker.lines].filter((line) => !/^\{"(id"|level":30)/.test(line))).toEqual([]);
});

test("the ready line says so while no peer has answered", async () => {
  const cwd = folder({ "idle.js": "export default () => {};" });
  const lonely = child(process.execPath, [SCEL, "serve", "idle.js", "--peer", `tcp://127.0.0.1:${await freePort()}`], {
    cwd,
  });
  expect(await lonely.next(/^Runtime/)).toMatch(/ is ready; no peer has answered yet$/);
});

test("on SIGTERM the clean-ups act across the network", async () => {
  const runtime = await start({ listen });
  const here = runtime.component({ id: "here" });
  const served = await serveAgent('self.onStop(() => self.put(["bye"], { to: "here" })); await self.get(["never"]);', [
    "--peer",
    runtime.addresses[0],
  ]);
  await served.kill("SIGTERM");
  expect([await here.qryAll(["bye"]), runtime.peers]).toEqual([[["bye"]], []]);
});

test("on SIGTERM a job under way is finished, and the next is left in the queue", async () => {
  const runtime = await start({ listen });
  const here = runtime.component({
    id: "here",
    tuples: [
      ["job", 1],
      ["job", 2],
    ],
  });
  const work =
    'async ([, n]) => { await self.put(["begun"], { to: "here" }); await self.sleep(700); await self.put(["done", n], { to: "here" }); }';
  const served = await serveAgent(`for (;;) await self.take(["job", Number], ${work}, { from: "here" });`, [
    "--peer",
    runtime.addresses[0],
  ]);
  await here.get(["begun"]);
  expect(await served.kill("SIGTERM")).toEqual([0, null]);
  expect(await here.qryAll([String, Number])).toEqual([
    ["job", 2],
    ["done", 1],
  ]);
});

test("a getter that is killed while it waits takes nothing, and its holder stays quiet", async () => {
  const runtime = await start({ listen });
  const here = runtime.component({ id: "here" });
  const served = await serveAgent(
    'await Promise.all([self.get(["t"], { from: "here" }), self.put(["waiting"], { to: "here" })]);',
    ["--peer", runtime.addresses[0]],
  );
  await here.get(["waiting"]);
  await served.kill();
  await here.put(["t"]);
  expect([await here.get(["t"]), runtime.errors]).toEqual([["t"], []]);
});

test("the tuple of a taker that is killed at work returns, and until then its lease is renewed", async () => {
  const runtime = await start({ listen, sessionTimeout: 1500 });
  const here = runtime.component({ id: "here", tuples: [["job"]] });
  const work = '() => self.put(["working"], { to: "here" }).then(() => self.sleep(Infinity))';
  const served = await serveAgent(`await self.take(["job"], ${work}, { from: "here" });`, [
    "--peer",
    runtime.addresses[0],
  ]);
  await here.get(["working"]);
  await here.sleep(2000);
  expect(await here.qryAll(["job"])).toEqual([]);
  await served.kill();
  expect(await here.take(["job"], (_job, { attempt }) => attempt)).toBe(2);
  expect(await here.qryAll(["job"])).toEqual([]);
});

/** Streams puts, gets and takes through "queue", calls `disturb` on the way, and expects each number exactly once. */
async function streamThrough(runtime, disturb) {
  const [count, from] = [400, { from: "queue" }];
  const actor = runtime.component({ id: "actor" });
  const seen = { item: [], job: [] };
  const producer = agent("producer", async (self, lane) => {
    for (let n = lane; n < count; n += 4) {
      if (n === 100 || n === 300) void disturb();
      await Promise.all([self.put(["item", n], { to: "queue" }), self.put(["job", n], { to: "queue" })]);
    }
  });
  const consumer = agent("consumer", async (self, kind) => {
    for (let i = 0; i < count / 4; i++) {
      seen[kind].push(
        (await (kind === "item" ? self.get([kind, Number], from) : self.take([kind, Number], (job) => job, from)))[1],
      );
    }
  });
  await Promise.all(
    numbers(4).flatMap((lane) => [producer(lane), consumer("item"), consumer("job")].map((each) => actor.run(each))),
  );
  for (const kind of ["item", "job"]) expect(seen[kind].sort((a, b) => a - b)).toEqual(numbers(count));
  expect(await actor.qryAll([String, Number], from)).toEqual([]);
}

test("a durable holder that is killed in mid-stream, twice, loses and doubles nothing", async () => {
  const flags = ["--listen", `tcp://127.0.0.1:${await freePort()}`, "--store", folder()];
  let holder = serve(example("queue"), flags);
  const { addresses, id } = await holder;
  const runtime = await start({ peers: addresses });
  const changes = [];
  runtime.events.subscribe((event) => event.type === "peer" && changes.push([event.peer, event.change]));
  await streamThrough(runtime, () => {
    holder = holder.then(({ kill }) => kill()).then(() => serve(example("queue"), flags));
  });
  await holder;
  expect(changes[0]).toEqual([id, "restarted"]);
});

test.skipIf(!NATS)("a restart of nats-server in mid-stream, twice, loses and doubles nothing", async () => {
  const port = await freePort();
  let server = natsServer(port);
  const { url } = await server;
  await serve(example("queue"), ["--peer", url, "--store", folder()]);
  await streamThrough(await start({ peers: [url] }), () => {
    server = server.then(({ kill }) => kill()).then(() => natsServer(port));
  });
  await server;
});

test.each([
  [["--listen", "7000"], 'listen[0] is "7000", which is not a URL'],
  [["--listen", "tcp://0.0.0.0:0"], "needs a secret (SCEL_SECRET for the scel command)"],
  [["--set", "efort=1"], 'unknown parameter "efort"; did you mean "effort"?'],
  [["--cert", "none.pem"], "cannot read none.pem"],
])("scel serve %j is bad usage", async (flags, message) => {
  const { status, stderr } = await scel(["serve", example("worker"), ...flags]);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
});

test("a file that throws fails the command with its place", async () => {
  const cwd = folder({ "main.ts": 'export default (runtime) => runtime.component({ id: "q", durable: true });' });
  expect(await scel(["serve", "main.ts"], cwd)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/needs a store .*\n {2}in main.ts:1:/),
  });
});
