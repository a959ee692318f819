import type { Schema } from "#base";
import type { Peer } from "../network/asking/peer.ts";
import { type Call, defineCall } from "../network/calls.ts";
import type { Network } from "../network/network.ts";
import { answer } from "./answers.ts";
import { Relay } from "./relay.ts";
import { type BodyOf, QUESTIONS, type Question, type ResultOf } from "./shapes.ts";

const SHAPES: { readonly [Q in Question]: { body: Schema<BodyOf<Q>>; result: Schema<ResultOf<Q>> } } = QUESTIONS;

function callFor<Q extends Question>(question: Q): Call<BodyOf<Q>, ResultOf<Q>> {
  return defineCall(`admin.${question}`, SHAPES[question].body, SHAPES[question].result);
}

const CALLS: { readonly [Q in Question]: Call<BodyOf<Q>, ResultOf<Q>> } = {
  list: callFor("list"),
  describe: callFor("describe"),
  tuples: callFor("tuples"),
  setPolicy: callFor("setPolicy"),
  setAttribute: callFor("setAttribute"),
  census: callFor("census"),
  survey: callFor("survey"),
};

/** Both ends of the admin's calls. Every runtime answers them, whether or not it serves the admin API itself. */
export class Inspection {
  readonly relay: Relay;
  readonly #network: Network;

  constructor(network: Network) {
    this.#network = network;
    this.relay = new Relay(network);
    for (const question of Object.keys(CALLS) as Question[]) this.#handle(question);
  }

  /** From now on, no admin at a peer can replace a policy or set an attribute here. */
  forbidEdits(): void {
    const { calls } = this.#network;
    calls.handle(CALLS.setPolicy, () => ({ forbidden: true }));
    calls.handle(CALLS.setAttribute, () => ({ forbidden: true }));
  }

  ask<Q extends Question>(peer: Peer, question: Q, body: BodyOf<Q>): Promise<ResultOf<Q>> {
    return this.#network.calls.make(peer, CALLS[question], body);
  }

  #handle<Q extends Question>(question: Q): void {
    this.#network.calls.handle(CALLS[question], (body) => answer(this.#network.ensemble, question, body));
  }
}
