import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import { standalone } from "./standalone.ts";

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

process.setMaxListeners(0);

/** The processes that one benchmark needs. */
export class Children {
  readonly #all: ChildProcess[] = [];

  /** Resolves with its first line that matches `ready`. */
  start(command: string, args: readonly string[], ready: RegExp, env: NodeJS.ProcessEnv = {}): Promise<string> {
    const child = spawn(command, args, { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, ...env } });
    this.#all.push(child);
    process.once("exit", () => child.kill("SIGKILL"));
    return new Promise((resolve, reject) => {
      let last = "";
      for (const stream of [child.stdout, child.stderr]) {
        createInterface(stream).on("line", (line) => {
          last = line;
          if (ready.test(line)) resolve(line);
        });
      }
      child.once("error", () => reject(new Error(`cannot run ${command}; to install it: apt-get install ${command}`)));
      child.once("exit", () => reject(new Error(`${command} ended: ${last}`)));
    });
  }

  /** Starts the other side of a benchmark, and resolves with where it can be reached. */
  async partner(role: string, argument: string): Promise<string> {
    const args = standalone(new URL("partner.ts", import.meta.url));
    return (await this.start(process.execPath, args, /^ready /, { ROLE: role, ARGUMENT: argument })).slice(
      "ready ".length,
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.#all.splice(0).map((child) => (child.kill("SIGKILL") ? once(child, "close") : undefined)));
  }
}
