import { agent, where } from "scel";
import { scenario } from "scel/sim";

const SKILLS = ["weld", "paint", "drill"];

class Botched extends Error {}

/** Posts jobs at random moments, each needing one skill. */
const client = agent("client", async (self, jobs: number, meanGap: number) => {
  for (let job = 1; job <= jobs; job++) {
    await self.sleep(2 * meanGap * self.random());
    const skill = SKILLS[Math.floor(self.random() * SKILLS.length)] ?? "weld";
    await self.put(["job", skill, job], { to: "queue" });
  }
});

/** Borrows jobs for one skill from any queue. A job that it botches goes back for another try. */
const worker = agent("worker", async (self, skill: string, meanWork: number, failure: number) => {
  const work = async ([, , job]: readonly [string, string, number]): Promise<number> => {
    await self.sleep(2 * meanWork * self.random());
    if (self.random() < failure) throw new Botched();
    return job;
  };
  for (;;) {
    try {
      const job = await self.take(["job", skill, Number], work, { from: where`role == "queue"` });
      await self.put(["done", job], { to: "client" });
    } catch (error) {
      if (!(error instanceof Botched)) throw error;
      await self.put(["botched"], { to: "client" });
    }
  }
});

export default scenario({
  description: "Workers take jobs from a queue by skill. A job that fails returns to the queue, so none is lost.",
  params: { workers: 6, jobs: 200, meanGap: 1000, meanWork: 5000, failure: 0.1 },
  until: 400_000,
  setup(sim, { workers, jobs, meanGap, meanWork, failure }) {
    for (const [name, value] of Object.entries({ workers, jobs, meanGap, meanWork })) {
      if (!(value > 0 && value < Infinity)) throw new RangeError(`parameter "${name}" must be above 0, not ${value}`);
    }
    const counts = { posted: 0, done: 0, botched: 0 };
    const queue = sim.component({ id: "queue", attributes: { role: "queue" } });
    const customer = sim.component({ id: "client", agents: [client(jobs, meanGap)] });
    queue.watch(["job", String, Number]).subscribe(() => counts.posted++);
    customer.watch(["done", Number]).subscribe(() => counts.done++);
    customer.watch(["botched"]).subscribe(() => counts.botched++);
    for (let i = 0; i < workers; i++) {
      const skill = SKILLS[i % SKILLS.length] ?? "weld";
      sim.component({ id: `w${i + 1}`, attributes: { skill }, agents: [worker(skill, meanWork, failure)] });
    }
    return { done: () => counts.done / jobs, open: () => counts.posted - counts.done, botched: () => counts.botched };
  },
  goals: { finished: (metrics) => metrics.done >= 1 },
});
