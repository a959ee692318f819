import type { Pattern } from "#knowledge";
import { weigh } from "#knowledge";
import type { Policy, PolicyRequest } from "#policy";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Party } from "../ensemble/party.ts";

const MOST_KEPT = 1024;
/** Nobody must be able to fill the memory with tuples that were refused. */
const HEAVIEST_KEPT = 2048;

interface Refusal {
  readonly request: PolicyRequest;
  readonly by: "subject" | "object";
  /** The subject's own tuple or template. */
  readonly asked: Pattern;
  /** The addresses of the two sides. */
  readonly subject: number;
  readonly object: number;
}

/** Enough to explain a refusal later, since most are never looked at and explaining is slow. */
export interface NotedDenial {
  readonly time: number;
  readonly refusal: Refusal;
  /** The policy that refused. Undefined if the tuple was too large to keep, and the refusal then has none. */
  readonly policy: Policy | undefined;
}

interface Log {
  readonly ring: NotedDenial[];
  total: number;
}

const logs = new WeakMap<Ensemble, Log>();

export function noteDenial({ ensemble, policy }: Party, refusal: Refusal): void {
  const log = logs.get(ensemble) ?? { ring: [], total: 0 };
  if (log.total === 0) logs.set(ensemble, log);
  const time = ensemble.clock.now();
  const { request } = refusal;
  log.ring[log.total++ % MOST_KEPT] =
    weigh(request.item, HEAVIEST_KEPT) <= HEAVIEST_KEPT
      ? { time, refusal, policy }
      : { time, refusal: { ...refusal, request: { ...request, item: [] }, asked: [] }, policy: undefined };
}

export function countDenials(ensemble: Ensemble): number {
  return logs.get(ensemble)?.total ?? 0;
}

/** Of its runtime's latest refusals, those with this party on either side, newest first. */
export function denialsOf({ ensemble, address }: Party): NotedDenial[] {
  const { ring = [], total = 0 } = logs.get(ensemble) ?? {};
  const oldest = total % MOST_KEPT;
  return [...ring.slice(oldest), ...ring.slice(0, oldest)]
    .filter(({ refusal }) => refusal.subject === address || refusal.object === address)
    .reverse();
}
