import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { createRuntime } from "scel";
import { onTestFinished } from "vitest";
import { ENV, folder, installed, SCEL } from "./processes.ts";

export const NATS = installed("nats-server");
export const OPENSSL = installed("openssl");

/** A real runtime that closes with the test, and collects its errors and events. */
export async function start(options = {}) {
  const errors = [];
  const runtime = await createRuntime({ onError: (error) => errors.push(error), ...options });
  onTestFinished(() => runtime.close());
  return Object.assign(runtime, { errors });
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A child that is killed when the test ends. `next(pattern)` gives its next line that matches, from either stream. */
export function child(command, args, options = {}) {
  const process = spawn(command, args, { env: ENV, ...options });
  const exit = once(process, "close");
  const lines = [];
  let wake = () => {};
  for (const stream of [process.stdout, process.stderr])
    createInterface(stream).on("line", (line) => wake(lines.push(line)));
  let ended = false;
  void exit.then(() => {
    ended = true;
    wake();
  });
  const kill = (signal = "SIGKILL") => {
    process.kill(signal);
    return exit;
  };
  onTestFinished(() => kill());
  let read = 0;
  const next = async (pattern) => {
    for (;;) {
      while (read < lines.length) if (pattern.test(lines[read++])) return lines[read - 1];
      if (ended) throw new Error(`${command} ended before ${pattern}:\n${lines.join("\n")}`);
      await new Promise((resolve) => {
        wake = resolve;
      });
    }
  };
  return { process, lines, next, kill, exit };
}

export async function natsServer(port, config = "") {
  const file = join(folder({ "nats.conf": config }), "nats.conf");
  const server = child(NATS, ["-c", file, "-a", "127.0.0.1", "-p", String(port ?? -1)]);
  const url = `nats://${/127\.0\.0\.1:\d+/.exec(await server.next(/Listening for client/))[0]}`;
  await server.next(/Server is ready/);
  return { ...server, url };
}

/** `scel serve`, once it is ready. */
export async function serve(file, flags, options) {
  const served = child(process.execPath, [SCEL, "serve", file, "--json", ...flags], options);
  return { ...served, ...JSON.parse(await served.next(/^\{"id"/)) };
}

export function certificate() {
  const cwd = folder();
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    OPENSSL,
    [
      "req",
      "-x509",
      "-newkey",
      "ec",
      "-pkeyopt",
      "ec_paramgen_curve:prime256v1",
      "-nodes",
      "-keyout",
      "key",
      "-out",
      "cert",
      ...subject,
    ],
    { cwd, stdio: "ignore" },
  );
  const [cert, key] = ["cert", "key"].map((name) => readFileSync(join(cwd, name)));
  return { cert, key, ca: cert };
}

/** A TCP relay in front of a URL, which can cut its connections, and records and may rewrite what clients send. */
export async function proxy(url) {
  const sockets = new Set();
  const relay = { sent: [], rewrite: (chunk) => chunk, connections: 0 };
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(url).port), "127.0.0.1");
    relay.connections++;
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay(true));
      socket.on("error", () => {}).on("close", () => [client, upstream].map((each) => sockets.delete(each.destroy())));
    }
    client.on("data", (chunk) => relay.sent.push(chunk) && upstream.write(relay.rewrite(chunk)));
    upstream.pipe(client);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const cut = () => [...sockets].map((socket) => socket.destroy());
  onTestFinished(() => {
    cut();
    server.close();
  });
  return Object.assign(relay, { cut, url: url.replace(/:\d+/, `:${server.address().port}`) });
}
