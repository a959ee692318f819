import type { Clock } from "#base";
import { Witness } from "./calculus/witness.ts";

/** By clock, which all the runtimes of a simulation share, and by the field's name. */
const witnesses = new WeakMap<Clock, Map<string, { readonly witness: Witness; devices: number }>>();

export function joinWitness(clock: Clock, name: string): Witness {
  const byName = witnesses.get(clock) ?? new Map();
  const entry = byName.get(name) ?? { witness: new Witness(), devices: 0 };
  witnesses.set(clock, byName.set(name, entry));
  entry.devices++;
  return entry.witness;
}

/** Once the last device has left, another program may run under the name. */
export function leaveWitness(clock: Clock, name: string): void {
  const entry = witnesses.get(clock)?.get(name);
  if (entry !== undefined && --entry.devices === 0) witnesses.get(clock)?.delete(name);
}
