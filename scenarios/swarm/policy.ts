import type { Policy } from "scel";
import { sacpl } from "scel/policy";

/**
 * The paper's trusted list, extended to puts. The last rule guards the other direction: a robot that asked a stranger
 * for the target would be told the very lie that the stranger may not put.
 */
export function trustedOnly(id: string): Policy {
  return sacpl`
    <permit; target: {}>
    d-o <deny; target: { not-equal(subject.id, ${id}) and not-in(subject.id, object.trusted) }>
    d-o <deny; target: { not-equal(object.id, ${id}) and not-in(object.id, subject.trusted) }>
  `;
}
