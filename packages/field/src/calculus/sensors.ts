import { quote } from "#base";
import type { Point } from "#knowledge";
import { wholeDomain } from "./domain.ts";
import { Entries, type NValue } from "./nvalue.ts";
import type { Round } from "./round.ts";
import { scopeFor } from "./scope.ts";

const NOWHERE: Point = Object.freeze([0, 0] as const);

/** From a value for each letter in the inbox. */
function sensed<T>(round: Round, values: readonly T[], self: T, fallback: T): NValue<T> {
  return new Entries(round, wholeDomain(values.length), values, self, fallback);
}

/** The id of this device. */
export function uid(): string {
  return scopeFor("uid").round.device.id;
}

/**
 * An attribute of this device. One that is absent gives the fallback, and without a fallback it is an error.
 *
 * @example const source = sense("source", false);
 */
export function sense<T>(name: string, fallback?: T): T;
export function sense(name: string, ...fallback: unknown[]): unknown {
  const { device } = scopeFor("sense").round;
  const value = device.sense(name);
  if (value !== undefined) return value;
  if (name === "position" && device.position !== undefined) return [...device.position];
  if (fallback.length > 0) return fallback[0];
  throw new Error(`"${device.id}" has no attribute ${quote(name)} to sense; give it one, or give sense a fallback`);
}

/** The time of this round, in milliseconds on the device's own clock. */
export function now(): number {
  return scopeFor("now").round.now;
}

/** Milliseconds since this device's last round, and 0 in its first. */
export function elapsed(): number {
  const { now, device } = scopeFor("elapsed").round;
  return now - device.lastRound || 0;
}

/** Uniform in [0, 1), and seeded in a simulation or a bench. */
export function random(): number {
  return scopeFor("random").round.device.random();
}

/** The distance to where each neighbour last sent from, or 1 without positions. It is 0 for the device itself. */
export function senseDist(): NValue<number> {
  const { round } = scopeFor("senseDist");
  return sensed(round, round.device.distances, 0, Infinity);
}

/**
 * The age of each neighbour's message in milliseconds. The device's own entry is `elapsed()`. Within `withoutShare`,
 * where a state is sent a round late, that round counts too.
 */
export function senseLag(): NValue<number> {
  const { round } = scopeFor("senseLag");
  const late = round.unshared ? elapsed() : 0;
  const lags = round.device.inbox.letters.map(({ time }) => round.now - time + late);
  return sensed(round, lags, elapsed(), Infinity);
}

/** Each neighbour's id, which costs no message. The default is "". */
export function senseIds(): NValue<string> {
  const { round } = scopeFor("senseIds");
  const { inbox, id } = round.device;
  const ids = inbox.letters.map(({ from }) => from.id);
  return sensed(round, ids, id, "");
}

/** The vector from this device to where each neighbour last sent from. It is zero without positions. */
export function senseOffset(): NValue<Point> {
  const { round } = scopeFor("senseOffset");
  const { inbox, position: here } = round.device;
  const offsets = inbox.letters.map(({ position: there, rangeFactor }): Point => {
    if (here === undefined || there === undefined) return NOWHERE;
    const [x, y] = [(there[0] - here[0]) * rangeFactor, (there[1] - here[1]) * rangeFactor];
    return here.length === 2 ? [x, y] : [x, y, ((there[2] ?? 0) - here[2]) * rangeFactor];
  });
  return sensed(round, offsets, NOWHERE, NOWHERE);
}
