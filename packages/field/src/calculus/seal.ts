import { equal, type Limits, snapshot, type Value } from "#knowledge";
import { Addressed, forAll, type Sent } from "./frame.ts";
import { type Entries, isNValue } from "./nvalue.ts";
import type { Round } from "./round.ts";

const sameItems = <T>(a: readonly T[], b: readonly T[]): boolean =>
  a.length === b.length && a.every((item, i) => item === b[i]);

/** Checks and freezes a value, unless it equals one that has been through that. */
function sealValue(input: unknown, before: Value | undefined, name: string, limits: Limits): Value {
  if (typeof input === "boolean" || (typeof input === "number" && !Number.isNaN(input) && input !== 0)) return input;
  return before !== undefined && equal(before, input as Value) ? before : snapshot(input, name, limits);
}

function sealEntries(message: Entries<unknown>, before: Sent | undefined, { device }: Round): Sent {
  const { limits, inbox } = device;
  const earlier = (address: number | undefined): Value | undefined =>
    before instanceof Addressed ? before.for(address) : before;
  const self = sealValue(message.self, earlier(undefined), "the state that a device keeps", limits);
  const fallback = sealValue(message.fallback, earlier(-1), "a message's default, which withDefault sets,", limits);
  const addresses: number[] = [];
  const values: Value[] = [];
  let last: unknown = message.fallback;
  let sealed = fallback;
  message.values.forEach((input, k) => {
    if (input === message.fallback) return;
    const address = inbox.addresses[message.domain[k] as number] as number;
    if (input !== last) sealed = sealValue(input, earlier(address), "a message's entry for a neighbour", limits);
    last = input;
    addresses.push(address);
    values.push(sealed);
  });
  const same =
    before instanceof Addressed &&
    before.self === self &&
    before.fallback === fallback &&
    sameItems(before.addresses, addresses) &&
    sameItems(before.values, values);
  return same ? before : new Addressed(self, fallback, addresses, values);
}

/** A program's message in the form in which neighbours share it. It is `before` itself if nothing has changed. */
export function seal(message: unknown, before: Sent | undefined, round: Round): Sent {
  if (isNValue(message)) return sealEntries(message, before, round);
  const earlier = before instanceof Addressed ? before.fallback : before;
  const value = sealValue(message, earlier, "a message", round.device.limits);
  if (typeof value !== "object" || value === before) return value;
  const same =
    before instanceof Addressed && before.addresses.length === 0 && before.self === value && earlier === value;
  return same ? before : forAll(value);
}
