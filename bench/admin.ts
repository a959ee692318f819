import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { Children } from "./children.ts";
import { ensure, type Finding, rates, ratioOf, scatter, type Workload, wallSeconds, whole } from "./measure.ts";
import { standalone } from "./standalone.ts";

const COMPONENTS = 100_000;
const IN_A_GROUP = 10;
const CONNECTIONS = 16;

/** Requests one after the other on one connection. Node's own client would cost more than the bare server does. */
function converse(socket: Socket, nextPath: () => string | undefined, expected: RegExp): Promise<void> {
  return new Promise((resolve) => {
    let response = "";
    const ask = (): void => {
      const path = nextPath();
      response = "";
      if (path !== undefined) socket.write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`);
      else resolve(void socket.removeAllListeners("data"));
    };
    socket.on("data", (chunk) => {
      response += chunk;
      const head = /content-length: (\d+).*?\r\n\r\n/is.exec(response);
      if (head === null || response.length < head.index + head[0].length + Number(head[1])) return;
      ensure(expected.test(response), `an answer like ${expected}`);
      ask();
    });
    ask();
  });
}

async function load(url: string, where: () => string, expected: RegExp): Promise<Workload> {
  const sockets = Array.from({ length: CONNECTIONS }, () =>
    connect({ port: Number(new URL(url).port), host: "127.0.0.1", noDelay: true }).setEncoding("latin1"),
  );
  await Promise.all(sockets.map((socket) => once(socket, "connect")));
  // The servers are killed in the end.
  for (const socket of sockets) socket.on("error", () => {});
  return (count) => {
    let left = count;
    const nextPath = (): string | undefined => (left-- > 0 ? `/api/v1/components?where=${where()}` : undefined);
    return Promise.all(sockets.map((socket) => converse(socket, nextPath, expected)));
  };
}

export async function* admin(): AsyncIterable<Finding> {
  const children = new Children();
  const groups = COMPONENTS / IN_A_GROUP;
  const args = standalone(new URL("admin-server.ts", import.meta.url));
  const start = async (ROLE: string): Promise<string> => {
    const env = { ROLE, COMPONENTS: String(COMPONENTS), GROUPS: String(groups) };
    return (await children.start(process.execPath, args, /^ready /, env)).slice("ready ".length);
  };
  const equalTo = (name: string, values: number): (() => string) => {
    const next = scatter(values);
    return () => `${name}%3D%3D${next()}`;
  };
  const items = (count: number): RegExp =>
    new RegExp(`"items":\\[(\\{"id".*?"key":"[^"]+"\\},?){${count}}\\],"next":null`);
  try {
    const [bare, served] = await Promise.all([start("bare"), start("admin")]);
    const workloads = await Promise.all([
      load(bare, equalTo("serial", COMPONENTS), /"hello"/),
      load(served, equalTo("serial", COMPONENTS), items(1)),
      load(served, equalTo("group", groups), items(IN_A_GROUP)),
      load(served, () => "group%3D%3D7", items(IN_A_GROUP)),
    ]);
    const [base = 0, one = 0, several = 0, same = 0] = await rates(workloads, wallSeconds);
    const name = (what: string): string => `GET ${what} of ${whole(COMPONENTS)} / bare fastify`;
    yield ratioOf(name("by a new predicate each time, 1"), one, base, 0.3);
    yield ratioOf(name(`by a new predicate each time, ${IN_A_GROUP}`), several, base, 0.3);
    yield ratioOf(name(`by the same predicate, ${IN_A_GROUP}`), same, base, 0.3);
  } finally {
    await children.stop();
  }
}
