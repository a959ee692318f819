import { agent, where } from "scel";

/** Tries at every step to read a target's location, and to plant a false one in the robots whose task it claims. */
export const intruder = agent("intruder", async (self, x: number, y: number, period: number) => {
  const robots = where`has(battery)`;
  await self.put(["targetLocation", x, y]);
  for (;;) {
    for (const [, atX, atY] of await self.qryAll(["targetLocation", Number, Number], { from: robots })) {
      if (atX !== x || atY !== y) self.setAttribute("overheard", true);
    }
    await self.put(["targetLocation", x, y], { to: where`${robots} && task == this.task` });
    await self.sleep(period);
  }
});
