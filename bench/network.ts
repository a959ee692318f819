import { createAuthority, createRuntime, issueCredential, type Runtime, type TrustOptions, where } from "scel";
import { Children, freePort } from "./children.ts";
import { inFlight } from "./in-flight.ts";
import { dial, lines, redis } from "./lines.ts";
import { ensure, type Finding, rates, ratioOf, type Workload, wallSeconds, whole } from "./measure.ts";
import { pingPong } from "./ping-pong.ts";

/** Both processes need about this many round trips before the engine has compiled their code. */
const WARM_UP = 20_000;
/** With it, the echo's line is 88 bytes of JSON. */
const PAYLOAD = "x".repeat(40);

const WITH_SECRET = "TCP with a secret";
const WITH_CREDENTIALS = "TCP with credentials";

/** Its rights are limited, so each side checks what the other claims. */
function credentials(): TrustOptions {
  const { privateKey, publicKey } = createAuthority();
  const terms = { name: "bench", ids: ["pinger", "ponger", "meter", "sink"], free: ["role"] };
  return { credential: issueCredential(privateKey, terms), authorities: [publicKey] };
}

async function redisPingPong(children: Children): Promise<Workload> {
  const port = String(await freePort());
  await children.start("redis-server", ["--port", port, "--bind", "127.0.0.1", "--save", ""], /Ready to accept/);
  await children.partner("redis", port);
  const client = await redis(Number(port));
  return async (count) => {
    for (let n = 0; n < count; n++)
      ensure(
        JSON.parse(await client.swap("ping", JSON.stringify(["ping", n]), "pong"))[1] === n,
        "the pong for this ping",
      );
  };
}

async function bareEcho(children: Children): Promise<Workload> {
  const waiting = new Map<number, (value: unknown) => void>();
  const send = lines(await dial(Number(await children.partner("echo", ""))), (line) => {
    const { id } = JSON.parse(line);
    waiting.get(id)?.(id);
    waiting.delete(id);
  });
  return inFlight(
    (id) =>
      new Promise((resolve) => {
        waiting.set(id, resolve);
        send(`${JSON.stringify({ id, op: "put", tuple: ["reading", 1, PAYLOAD] })}\n`);
      }),
  );
}

async function crowdOnNats(url: string): Promise<Finding> {
  const runtimes = await Promise.all(Array.from({ length: 30 }, () => createRuntime({ peers: [`${url}/crowd`] })));
  runtimes.forEach((runtime, r) => {
    for (let n = 1000 * r; n < 1000 * (r + 1); n++)
      runtime.component({ id: `c${n}`, attributes: { n }, tuples: [["reading", n]] });
  });
  const asker = await createRuntime({ peers: [`${url}/crowd`] });
  const component = asker.component({ id: "asker" });
  ensure(asker.peers.length === 30, "30 peers");
  let at = 0;
  const query: Workload = async (count) => {
    for (let i = 0; i < count; i++) {
      at = (at + 7919) % 30_000;
      ensure(
        (await component.qry(["reading", Number], { from: where`n == ${at}` }))[1] === at,
        "the reading of that component",
      );
    }
  };
  const [rate = 0] = await rates([query], wallSeconds);
  await Promise.all([asker, ...runtimes].map((runtime) => runtime.close()));
  return {
    name: "group qry among 30 runtimes of 1,000 components on NATS",
    figure: `${(1000 / rate).toFixed(1)} ms`,
    detail: `${whole(rate)} a second`,
  };
}

export async function* network(): AsyncIterable<Finding> {
  const children = new Children();
  const runtimes: Runtime[] = [];
  try {
    const nats = `nats://127.0.0.1:${await freePort()}`;
    await children.start("nats-server", ["-a", "127.0.0.1", "-p", new URL(nats).port], /Server is ready/);
    const [overRedis, echo] = [await redisPingPong(children), await bareEcho(children)];
    const ports = [
      ["TCP", "tcp://127.0.0.1:0", {}],
      [WITH_SECRET, "tcp://127.0.0.1:0", { secret: "the secret of a benchmark" }],
      [WITH_CREDENTIALS, "tcp://127.0.0.1:0", credentials()],
      ["WebSocket", "ws://127.0.0.1:0", {}],
      ["NATS", nats, {}],
    ] as const;
    const pingPongs = new Map<string, Workload>();
    for (const [name, url, trust] of ports) {
      const runtime = await createRuntime({ peers: [await children.partner(JSON.stringify(trust), url)], ...trust });
      runtimes.push(runtime);
      const pinger = runtime.component({ id: "pinger" });
      pingPongs.set(name, pingPong(pinger));
      const puts = inFlight((n) => pinger.put(["reading", n, PAYLOAD], { to: "sink" }));
      const workloads = [pingPong(pinger), overRedis, puts, echo];
      for (const workload of workloads) await workload(WARM_UP);
      const [ours = 0, theirs = 0, stream = 0, bare = 0] = await rates(workloads, wallSeconds);
      yield ratioOf(`ping-pong over ${name}, against Redis`, ours, theirs, name === "TCP" ? 1 : undefined);
      yield ratioOf(
        `puts over ${name}, 64 in flight, against a bare TCP echo`,
        stream,
        bare,
        name === "TCP" ? 0.3 : undefined,
      );
    }
    const guarded = [WITH_CREDENTIALS, WITH_SECRET].flatMap((name) => pingPongs.get(name) ?? []);
    const [sealed = 0, signed = 0] = await rates(guarded, wallSeconds);
    yield ratioOf("ping-pong over TCP with credentials, against with a secret", sealed, signed, 0.8);
    yield await crowdOnNats(nats);
  } finally {
    await Promise.all(runtimes.map((runtime) => runtime.close()));
    await children.stop();
  }
}
