// The control steps. Each runs once and ends; the managed element runs whichever is in force, again and again.
import { agent, distance } from "scel";

/** Keeps its direction until a wall is in the way. */
export const randomWalk = agent("randomWalk", async (self, speed: number) => {
  if (await self.tryQry(["moving", true])) return;
  await self.put(["direction", self.random() * 2 * Math.PI, speed]);
});

/** Heads for the target, and slows down so as not to overshoot it before the next step. */
export const informed = agent("informed", async (self, speed: number, period: number) => {
  const [, x, y] = await self.qry(["gps", Number, Number]);
  const [, targetX, targetY] = await self.qry(["targetLocation", Number, Number]);
  const remaining = distance([x, y], [targetX, targetY]);
  await self.put(["direction", Math.atan2(targetY - y, targetX - x), Math.min(speed, remaining / (period / 1000))]);
});

/** Stops, and publishes where the target is for the robots with the same task. */
export const found = agent("found", async (self) => {
  await self.put(["stop"]);
  if (await self.tryQry(["targetLocation", Number, Number])) return;
  const [, x, y] = await self.qry(["gps", Number, Number]);
  await self.put(["targetLocation", x, y]);
});

/** Stops, to save what charge is left. */
export const lowBattery = agent("lowBattery", async (self) => {
  await self.put(["stop"]);
});
