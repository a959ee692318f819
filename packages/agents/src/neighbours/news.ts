import { checker, type Infer, schema as s } from "#base";
import { PARTY } from "../network/messages.ts";

/** The call by which a runtime follows a topic at a peer. It stays open, and each result is one piece of news. */
export const FOLLOW = "neighbours";

const post = { from: s.count, to: s.list(s.count), message: s.anything };

const NEWS = s.tagged("kind", {
  /** After the first time, the party has only the attributes that have changed. */
  seat: { seat: s.count, party: PARTY, absent: s.optional(s.list(s.text)) },
  left: { seat: s.count },
  send: post,
  cast: post,
});

export type News = Infer<typeof NEWS>;

export const checkNews = checker(NEWS, "a neighbour's news");
export const checkTopic = checker(s.list(s.text, 8), "a topic");
