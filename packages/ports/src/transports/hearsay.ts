import { type Endpoint, isLoopback, isWildcard, type Scheme, toEndpoint } from "./endpoint.ts";

/**
 * Of the addresses that another has told of, those that may be dialled from here: none beyond loopback unless the
 * runtime is `guarded` by a secret, and none on the loopback of another machine. `seenAt` is their owner's host.
 */
export function dialable(
  addresses: readonly string[],
  schemes: readonly Scheme[],
  seenAt: string | undefined,
  guarded: boolean,
): Endpoint[] {
  return addresses.flatMap((address) => {
    try {
      const told = toEndpoint(address, "an address", schemes);
      const host = isWildcard(told.host) ? seenAt : told.host;
      if (host === undefined) return [];
      const usable = isLoopback(host) ? seenAt === undefined || isLoopback(seenAt) : guarded;
      return usable ? [{ ...told, host }] : [];
    } catch {
      return [];
    }
  });
}
