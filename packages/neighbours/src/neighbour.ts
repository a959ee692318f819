import type { Party } from "#agents";
import type { Limits } from "#base";
import type { Json } from "#knowledge";

/** A component that takes part in a topic, in this runtime or another. */
export interface Neighbour {
  /** Unique in this runtime, unlike the id. Neighbours are listed in its order. */
  readonly address: number;
  readonly id: string;
  readonly party: Party;
}

/** How a topic's messages cross to other runtimes. Within one they are passed as they are. */
export interface Codec<Message> {
  /** As much of the message as this neighbour is to get. */
  encode(message: Message, to: Neighbour): Json;
  /** Checks what came from the network, and throws if it is faulty. */
  decode(json: unknown, limits: Limits): Message;
  /** Its bytes on a simulated radio. Only a topic whose seats broadcast needs it. */
  size?(message: Message): number;
}
