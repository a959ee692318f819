import { sacpl } from "scel/policy";

/** A medic takes jobs only from the robot that the election has made its leader. */
export const CHAIN_OF_COMMAND = sacpl`
  <permit; target: {}>
  d-o
  <deny; target: { equal(action, put) and pattern-match(item, ("job", ?x, ?y)) and not-equal(subject.id, object.leader) }>`;
