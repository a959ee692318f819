import { expect, test } from "vitest";
import { Watchdog } from "../src/transports/nats/watchdog.ts";

const FRAME = 128 * 1024;

/** The seconds until it gives up a connection that answers no ping, and brings so many bytes a tick. */
function patience(watchdog: Watchdog, sent = 0, received = 0): number {
  watchdog.reset();
  watchdog.sent(sent);
  for (let ticks = 1; ticks < 1000; ticks++) {
    watchdog.received(received);
    if (watchdog.tick() === "give up") return (ticks * watchdog.interval) / 1000;
  }
  return Infinity;
}

test("a ping is allowed time in proportion to the bytes ahead of it", () => {
  expect([0, FRAME, 2 * FRAME].map((bytes) => patience(new Watchdog(30_000), bytes))).toEqual([10, 14, 20]);
});

test("a frame that did not get through has longer on each new connection, up to the session timeout", () => {
  const watchdog = new Watchdog(60_000);
  expect([1, 2, 3].map(() => patience(watchdog, FRAME))).toEqual([14, 38, 60]);
  expect(patience(watchdog)).toBe(10);
});

test("a connection that proves fast is given up as early as before", () => {
  const watchdog = new Watchdog(30_000);
  patience(watchdog, FRAME);
  watchdog.reset();
  watchdog.sent(FRAME);
  watchdog.answered();
  expect(patience(watchdog, FRAME)).toBe(14);
});

test("a long queue is kept for as long as its pings are answered", () => {
  const watchdog = new Watchdog(30_000);
  const pings = Array.from({ length: 400 }, () => watchdog.sent(10_000)).filter(Boolean);
  expect(pings).toHaveLength(200);
  for (const _ of pings) {
    expect([1, 2, 3, 4].map(() => watchdog.tick())).toEqual(Array(4).fill("wait"));
    watchdog.answered();
  }
  expect(watchdog.tick()).toBe("ping");
});

test("a busy downlink excuses a late answer, and mere heartbeats do not", () => {
  expect([5000, 200].map((bytes) => patience(new Watchdog(30_000), 0, bytes))).toEqual([Infinity, 12]);
});
