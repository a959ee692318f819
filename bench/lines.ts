import { once } from "node:events";
import { connect, type Socket } from "node:net";

/** A socket that sends lines, corked once a turn, and calls back with each line that it gets. */
export function lines(socket: Socket, onLine: (line: string) => void): (text: string) => void {
  let rest = "";
  socket.setNoDelay(true).setEncoding("utf8");
  socket
    .on("error", () => {})
    .on("data", (chunk: string) => {
      const all = (rest + chunk).split("\n");
      rest = all.pop() ?? "";
      all.forEach(onLine);
    });
  return (text) => {
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    socket.write(text);
  };
}

export async function dial(port: number): Promise<Socket> {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect");
  return socket;
}

/** The least that a Redis client can be. `swap` pipelines an RPUSH with a BLPOP, which is Redis at its fastest. */
export async function redis(
  port: number,
): Promise<{ swap(push: string, value: string, pop: string): Promise<string> }> {
  const command = (...words: string[]): string =>
    `*${words.length}\r\n${words.map((word) => `$${word.length}\r\n${word}\r\n`).join("")}`;
  let resolve: (value: string) => void = () => {};
  // Of the replies' lines, only the popped value starts like JSON.
  const send = lines(await dial(port), (line) => line.startsWith("[") && resolve(line));
  return {
    swap: (push, value, pop) =>
      new Promise((popped) => {
        resolve = popped;
        send(command("RPUSH", push, value) + command("BLPOP", pop, "0"));
      }),
  };
}
