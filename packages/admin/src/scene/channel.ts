import { setTimeout } from "node:timers/promises";
import { messageOf } from "#base";
import { DICTIONARY } from "#inspection";
import type { World } from "../ensemble/world.ts";
import { API } from "../http/route.ts";
import { validator } from "../http/schema.ts";
import type { Cockpit } from "../simulation/status.ts";
import type { Channel } from "../sockets/sockets.ts";
import type { Subscriber } from "../sockets/subscriber.ts";
import { type Frame, type Stage, VIEW } from "./messages.ts";
import { Scene } from "./scene.ts";
import { stageOf } from "./stage.ts";

/** The least time between frames. */
const BETWEEN_FRAMES = 100;
/** After a frame it rests this many times as long as the frame took, so that a large ensemble keeps most of its time. */
const REST = 4;
const LONGEST_REST = 2000;
const SERVER_ERROR = 1011;

const checkView = validator("body", VIEW);

/** A dashboard that is behind gets no frame. The next one then holds all that it has missed. */
async function stream(scene: Scene, stage: Stage, subscriber: Subscriber): Promise<void> {
  let opening: Pick<Frame, "stage"> = { stage };
  for (let rest = 0; !subscriber.signal.aborted; await setTimeout(rest)) {
    const start = performance.now();
    if (subscriber.drained) {
      subscriber.send({ ...opening, ...(await scene.frame()) });
      opening = {};
    }
    rest = Math.min(Math.max(opening.stage ? 1 : BETWEEN_FRAMES, REST * (performance.now() - start)), LONGEST_REST);
  }
}

export function sceneChannel(world: World, cockpit: Cockpit | undefined): Channel {
  return {
    method: "GET",
    path: `${API}/scene`,
    summary: "The dashboard's own WebSocket. Its messages may change with any release.",
    answer: DICTIONARY,
    async start(_query, subscriber) {
      const stage = stageOf(world, cockpit);
      const scene = new Scene(world, cockpit, { colorBy: stage.colorBy, links: true });
      void stream(scene, stage, subscriber)
        .catch((error: unknown) => subscriber.close(SERVER_ERROR, messageOf(error)))
        .then(() => scene.close());
      return (message) => scene.look(checkView(JSON.parse(message)));
    },
  };
}
