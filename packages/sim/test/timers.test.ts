import fc from "fast-check";
import { expect, test } from "vitest";
import { VirtualClock } from "../src/virtual-clock.ts";

const delay = fc.oneof(fc.constantFrom(0, 1, 100, 100.5), fc.integer({ min: 0, max: 300 }));
const command = fc.oneof(
  fc.record({ kind: fc.constant("at"), delay, early: fc.boolean() }),
  fc.record({ kind: fc.constant("repeat"), delay, period: fc.constantFrom(50, 100, 70.5) }),
  fc.record({ kind: fc.constant("cancel"), which: fc.nat() }),
);

/** The obvious clock: a list that is searched for its first timer. */
class PlainClock {
  time = 0;
  order = 0;
  timers = new Set();
  now = () => this.time;
  at(time, callback, early) {
    const timer = { time, callback, early: early ? 0 : 1, order: this.order++ };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }
  repeat({ start, period }, callback) {
    let count = 0;
    const beat = () => {
      cancel = this.at(start + ++count * period, beat);
      callback();
    };
    let cancel = this.at(start, beat);
    return () => cancel();
  }
  advance(until) {
    for (;;) {
      const [first] = [...this.timers].sort((a, b) => a.time - b.time || a.early - b.early || a.order - b.order);
      if (first === undefined || first.time > until) return;
      this.timers.delete(first);
      this.time = first.time;
      first.callback();
    }
  }
}

/** Half of the commands are given at the start, and each timer that fires gives one more. */
async function play(clock, commands) {
  const [fired, cancels, left] = [[], [], [...commands]];
  const give = () => {
    const { kind, delay, early, period, which } = left.shift() ?? {};
    const name = cancels.length;
    const callback = () => fired.push([name, clock.now()]) && give();
    if (kind === "at") cancels.push(clock.at(clock.now() + delay, callback, early));
    if (kind === "repeat") cancels.push(clock.repeat({ start: clock.now() + delay, period, count: 0 }, callback));
    if (kind === "cancel") cancels[which % cancels.length]?.();
  };
  while (left.length > commands.length / 2) give();
  await clock.advance(600, () => false);
  return fired;
}

test("timers fire by time, the early ones first, and then in the order of their making", async () => {
  const agrees = fc.asyncProperty(fc.array(command, { maxLength: 120, size: "max" }), async (commands) => {
    expect(await play(new VirtualClock(), commands)).toEqual(await play(new PlainClock(), commands));
  });
  await fc.assert(agrees, { seed: 1, numRuns: 150 });
});
