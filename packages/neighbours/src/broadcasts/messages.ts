import { type Infer, schema as s } from "#base";
import { defineCall, defineDatagram, PARTY } from "#protocol";

const REPORT = s.record({
  /** The side of the cells. A runtime without a range has none. */
  side: s.optional(s.between(Number.MIN_VALUE, Number.MAX_VALUE)),
  /** Whether a sender must also stand on one of the nodes among the places. */
  linked: s.flag,
  gained: s.list(s.text),
  lost: s.list(s.text),
});

export type Report = Infer<typeof REPORT>;

/** The call by which a runtime that broadcasts learns where a peer's components are. Each result is a change. */
export const WHEREABOUTS = defineCall("whereabouts", s.record({}), REPORT);

const addressing = { subject: PARTY, name: s.optional(s.text), where: s.optional(s.text) };
const ADDRESSING = s.record(addressing);

/** A broadcast's sender and target. With neither `name` nor `where`, it is for all in reach. */
export type Addressing = Infer<typeof ADDRESSING>;

const COPY = s.record({
  ...addressing,
  tuple: s.list(s.anything),
  /** What is left of the time to live. */
  ttl: s.optional(s.number),
  /** The only addresses that the sender's policy permits. */
  at: s.optional(s.list(s.count)),
});

export type Copy = Infer<typeof COPY>;

export const BROADCAST = defineDatagram("broadcast", COPY);

const AUDIENCE = s.record({ id: s.count, receivers: s.list(s.record({ address: s.count, party: PARTY })) });

export type Audience = Infer<typeof AUDIENCE>;

/** A sender with a policy first asks who would get its broadcast, so that a tuple which may not leave never does. */
export const FIND = defineDatagram("broadcast.find", s.record({ id: s.count, ...addressing }));
export const FOUND = defineDatagram("broadcast.found", AUDIENCE);
