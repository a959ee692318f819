import type { Frame, View } from "../src/scene/messages.ts";
import { send } from "./api.ts";
import { askForToken, storedToken } from "./token.ts";

const BETWEEN_TRIES = 1500;

export interface Listener {
  frame(frame: Frame): void;
  offline(reason: string): void;
}

/** A refused WebSocket does not say why, so the token is tried on a plain request first. */
async function signIn(): Promise<string[]> {
  const { needsToken }: { needsToken: boolean } = await (await fetch("healthz")).json();
  while (needsToken) {
    const token = storedToken();
    if (token !== null && (await send("GET", "components?limit=1")).status !== 401)
      return ["scel", `bearer.${btoa(token).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`];
    await askForToken(token === null ? "" : "That token is wrong.");
  }
  return ["scel"];
}

/** The stream of frames. It connects again whenever it is lost, and the first frame then has a stage again. */
export class Connection {
  #socket: WebSocket | undefined;

  look(view: View): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(view));
  }

  async run(listener: Listener): Promise<never> {
    for (;;) {
      const reason = await signIn().then(
        (protocols) => this.#stream(protocols, listener),
        () => "",
      );
      listener.offline(reason);
      await new Promise((resolve) => setTimeout(resolve, BETWEEN_TRIES));
    }
  }

  #stream(protocols: string[], listener: Listener): Promise<string> {
    const socket = new WebSocket(new URL("api/v1/scene", location.href).href.replace(/^http/, "ws"), protocols);
    this.#socket = socket;
    socket.onmessage = ({ data }) => listener.frame(JSON.parse(data));
    return new Promise((resolve) => {
      socket.onclose = ({ reason }) => resolve(reason);
    });
  }
}
