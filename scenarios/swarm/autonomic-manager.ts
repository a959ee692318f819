// Three agents that watch the robot's knowledge, and adapt its behaviour by replacing the controlStep tuple.
import { Agent, agent, type Self, where } from "scel";
import { found, informed, lowBattery, randomWalk } from "./behaviours.ts";

export const batteryMonitor = agent("batteryMonitor", async (self, low: number) => {
  await self.until(where`battery < ${low}`);
  await self.put(["lowBattery"]);
});

/** Learns where the target is from any robot in range that has the same task, and passes it on in turn. */
export const dataSeeker = agent("dataSeeker", async (self) => {
  const { branch, tuple } = await self.choose({
    own: { qry: ["targetLocation", Number, Number] },
    heard: { qry: ["targetLocation", Number, Number], from: where`task == this.task` },
  });
  if (branch === "heard") await self.put(tuple);
});

async function adopt(self: Self, step: Agent): Promise<void> {
  await self.tryGet(["controlStep", Agent]);
  await self.put(["controlStep", step]);
  self.setAttribute("behaviour", step.name);
}

const ENDINGS = { arrived: { qry: ["atTarget", true] }, drained: { qry: ["lowBattery"] } } as const;
const NEWS = { ...ENDINGS, told: { qry: ["targetLocation", Number, Number] } } as const;

/** Moves on from walking to informed to found. A low battery ends the search wherever it stands. */
export const targetSeeker = agent("targetSeeker", async (self, speed: number, period: number) => {
  let { branch } = await self.choose({ ...NEWS, lost: { after: 0 } });
  if (branch === "lost") {
    await adopt(self, randomWalk(speed));
    ({ branch } = await self.choose(NEWS));
  }
  if (branch === "told") {
    await adopt(self, informed(speed, period));
    ({ branch } = await self.choose(ENDINGS));
  }
  await adopt(self, branch === "arrived" ? found() : lowBattery());
});
