import { checker, type Schema, schema as s } from "#base";
import type { Peer } from "./asking/peer.ts";

const checkEnvelope = checker(s.record({ name: s.text, body: s.anything }), "datagram");

/** A type of best-effort message that another package adds to the protocol. */
export interface DatagramType<Body> {
  readonly name: string;
  readonly check: (input: unknown) => Body;
  /** The text for `Peer.sendDatagram`. */
  readonly encode: (body: Body) => string;
}

export function defineDatagram<Body>(name: string, body: Schema<Body>): DatagramType<Body> {
  return { name, check: checker(body, name), encode: (each) => JSON.stringify({ name, body: each }) };
}

/** `age` is the most milliseconds that the message can have been on its way. */
type Handler<Body> = (body: Body, peer: Peer, age: number) => void;

/** Hands each best-effort message to the package that has asked for its name. Others are ignored. */
export class DatagramHandlers {
  readonly #handlers = new Map<string, Handler<unknown>>();

  handle<Body>(type: DatagramType<Body>, handler: Handler<Body>): void {
    this.#handlers.set(type.name, (body, peer, age) => handler(type.check(body), peer, age));
  }

  serve(input: unknown, peer: Peer, age: number): void {
    const { name, body } = checkEnvelope(input);
    this.#handlers.get(name)?.(body, peer, age);
  }
}
