import type { Limits } from "#base";
import { formatValue, snapshot } from "#knowledge";

/** Text that is the same for equal keys, in every process. */
export function keyText(key: unknown, limits: Limits): string {
  return formatValue(snapshot(key, "a key", limits));
}
