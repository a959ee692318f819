import { type Infer, schema as s } from "#base";
import { defineCall, PARTY } from "#protocol";

const post = { from: s.count, to: s.list(s.count), message: s.anything };

const NEWS = s.tagged("kind", {
  /** After the first time, the party has only the attributes that have changed. */
  seat: { seat: s.count, party: PARTY, absent: s.optional(s.list(s.text)) },
  left: { seat: s.count },
  send: post,
  cast: post,
});

export type News = Infer<typeof NEWS>;

/** The call by which a runtime subscribes to a topic at a peer. It stays open, and each result is one piece of news. */
export const SUBSCRIBE = defineCall("neighbours", s.list(s.text, 8), NEWS);
