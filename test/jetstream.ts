import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { vi } from "vitest";
import { freePort, NATS } from "./servers.ts";

export const patiently = (look) => vi.waitFor(look, { interval: 50, timeout: 50_000 });

/** Real nats-servers with JetStream, which several tests may share. More than one form a cluster. */
export async function jetStream(count, settings = "") {
  const root = mkdtempSync(join(tmpdir(), "scel-"));
  const free = new Set();
  while (free.size < 2 * count) free.add(await freePort());
  const [ports, routes] = [[...free].slice(0, count), [...free].slice(count)];
  const running = new Map();
  const up = async (i) => {
    const cluster = `cluster { name: c, listen: "127.0.0.1:${routes[i]}", routes: ${JSON.stringify(routes.map((port) => `nats://127.0.0.1:${port}`))} }`;
    const file = join(root, `${i}.conf`);
    const own = `server_name: n${i}\nlisten: "127.0.0.1:${ports[i]}"\njetstream { store_dir: ${JSON.stringify(join(root, `${i}`))} }`;
    writeFileSync(file, [own, count > 1 ? cluster : "", settings].join("\n"));
    const server = spawn(NATS, ["-c", file], { stdio: ["ignore", "ignore", "pipe"] });
    running.set(i, server);
    let said = "";
    server.stderr.on("data", (chunk) => {
      said += chunk;
    });
    await patiently(() => said.includes("Server is ready") || Promise.reject(new Error(said)));
  };
  const down = async (i) => {
    const server = running.get(i);
    running.delete(i);
    if (server?.kill("SIGKILL")) await once(server, "close");
  };
  const hosts = ports.map((port) => `127.0.0.1:${port}`);
  /** Runs `work` with a client of JetStream's own. */
  const manage = async (work) => {
    const connection = await connect({ servers: hosts });
    return work(await jetstreamManager(connection, { checkAPI: false, timeout: 1000 })).finally(() =>
      connection.close(),
    );
  };
  await Promise.all(ports.map((_, i) => up(i)));
  return {
    hosts,
    up,
    down,
    manage,
    url: (name) => `nats://${hosts.join(",")}/${name}`,
    info: (name) => patiently(() => manage(({ streams }) => streams.info(`scel-${name}`))),
    async close() {
      await Promise.all([...running.keys()].map(down));
      rmSync(root, { recursive: true, force: true });
    },
  };
}
