// The policies of the fault test. Every tuple ends in a tag, and the policies decide by it.
import { sacpl } from "scel/policy";

const TAGS = ["plain", "plain", "plain", "plain", "spam", "private", "junk", "secret"];

export const tagOf = (n) => TAGS[n % TAGS.length];

/** A holder takes no spam, and gives private tuples only to the trusted. */
const HOLDER = sacpl`
  <permit; target: {}>
  d-o <deny; target: { equal(action, put) and pattern-match(item, (?, ?, ?, "spam")) }>
  d-o <deny; target: { in(action, [get, qry]) and pattern-match(item, (?, ?, ?, "private")) and equal(subject.trusted, false) }>
`;

/** An actor reads no junk, and sends no secret to "solo". */
const ACTOR = sacpl`
  <permit; target: {}>
  d-o <deny; target: { in(action, [get, qry]) and pattern-match(item, (?, ?, ?, "junk")) }>
  d-o <deny; target: { equal(action, put) and pattern-match(item, (?, ?, ?, "secret")) and equal(object.id, "solo") }>
`;

/** Adds a count of each action to a policy, and refuses the actions whose count has reached their quota. */
const metered = (rules, quotas, used = { put: 0, get: 0, qry: 0 }) => ({
  used,
  quotas,
  decide: (request) => (used[request.action] >= quotas[request.action] ? "deny" : rules.decide(request)),
  next: ({ action }) => metered(rules, quotas, { ...used, [action]: used[action] + 1 }),
});

export const holderPolicy = (n) => (n % 2 === 0 ? metered(HOLDER, { qry: 25 }) : HOLDER);

/** Of three actors, one has no policy, one has rules, and one has quotas as well. */
export const actorPolicy = (n) => [undefined, ACTOR, metered(ACTOR, { put: 60, get: 25 })][n % 3];
