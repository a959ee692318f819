import type { Subscribable } from "rxjs";
import { type Cancel, type Clock, checkOptions, describe, every, positive } from "#base";
import { type Data, snapshotTuple, type Tuple } from "#knowledge";
import { measure, type SensorSlot } from "../effects/index.ts";
import type { Member } from "../model/member.ts";

type Feed = (clock: Clock, next: (reading: unknown) => void, fail: (error: unknown) => void) => Cancel;
type Reading<T> = Tuple | (T & Data<T>) | undefined;

/** A device that keeps one current tuple in its component. `sensor` makes one. */
export class Sensor {
  readonly #feed: Feed;

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  attach(member: Member, position: number): Cancel {
    const { core } = member;
    const name = `sensors[${position}]`;
    const slot: SensorSlot = { current: undefined };
    const fail = (error: unknown): void => core.report(member.id, name, error);
    const store = (reading: unknown): void => {
      core.guard(member.id, name);
      try {
        measure(member, slot, reading === undefined ? undefined : snapshotTuple(reading, "reading", core.limits));
      } catch (error) {
        fail(error);
      }
    };
    const next = (reading: unknown): void => {
      if (!member.stopped) core.step(() => store(reading));
    };
    return this.#feed(core.clock, next, fail);
  }
}

function polling(read: () => unknown, period: number): Feed {
  return (clock, next, fail) => {
    let busy = false;
    const poll = (): void => {
      if (busy) return;
      try {
        const reading = read();
        if (!(reading instanceof Promise)) {
          next(reading);
          return;
        }
        busy = true;
        void reading.then(next, fail).finally(() => {
          busy = false;
        });
      } catch (error) {
        fail(error);
      }
    };
    poll();
    return every(clock, period, poll);
  };
}

/**
 * Keeps the latest tuple of an observable in its component. A reading of undefined removes the tuple.
 *
 * @example sensors: [sensor(bumps.pipe(map((side) => ["bump", side])))]
 */
export function sensor<T extends readonly unknown[]>(readings: Subscribable<Reading<T>>): Sensor;
/**
 * Reads a tuple at once and then `every` so many milliseconds. While an asynchronous read lasts, no other starts.
 *
 * @example sensors: [sensor(() => ["battery", cell.level], { every: 1000 })]
 */
export function sensor<T extends readonly unknown[]>(
  read: () => Reading<T> | Promise<Reading<T>>,
  options: { readonly every: number },
): Sensor;
export function sensor(source: Subscribable<unknown> | (() => unknown), options?: { readonly every: number }): Sensor {
  if (typeof source === "function") {
    checkOptions(options, ["every"], "sensor(read, options)");
    return new Sensor(polling(source, positive(options?.every, "a sensor's every")));
  }
  if (typeof source?.subscribe !== "function") {
    throw new TypeError(`sensor takes an observable, or a function and { every }, not ${describe(source)}`);
  }
  return new Sensor((_clock, next, error) => {
    const subscription = source.subscribe({ next, error });
    return () => subscription.unsubscribe();
  });
}
