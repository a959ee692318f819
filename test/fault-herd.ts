// The part of a storm in which a runtime that holds a lock, and has many takes waiting, dies or freezes.
import { agent, LeaseLostError, TimeoutError } from "scel";

const WAITERS = 25;
/** One lapse, a roll call, and time for the disk. */
const LONGEST_DELAY = 1350;

export function addHerd(sim, ledger, home, others, storm) {
  const depot = home.component({ id: "depot", durable: true, tuples: [["lock"]] });
  const locker = agent("locker", async (self, patience) => {
    const hold = (_, { signal }) => {
      ledger.handovers++;
      return ledger.whileHolding("the lock", signal, async () => {
        await self.sleep(patience, { signal });
        throw new TimeoutError("the lock goes back");
      });
    };
    while (ledger.storming) {
      await self.take(["lock"], hold, { from: "depot", timeout: 2000 }).catch((error) => {
        if (!(error instanceof LeaseLostError || error instanceof TimeoutError)) throw error;
      });
    }
  });
  const idler = agent("idler", (self) =>
    self.take(["ping"], () => {}, { from: "depot", timeout: storm }).catch(() => {}),
  );
  const herd = sim.runtime({ sessionTimeout: sim.random() < 0.5 ? 3000 : 7000 });
  herd.component({ id: "herd", agents: [locker(storm), ...Array.from({ length: WAITERS }, () => idler())] });
  sim.at(400, () => others.at(-1).component({ id: "rival", agents: [locker(500)] }));

  sim.at(1500 + (storm - 4000) * sim.random(), async () => {
    // To the others, a frozen process is one that nothing reaches and nothing comes from.
    if (sim.random() < 0.5) sim.crash(herd);
    else sim.partition([herd], others);
    const heals = ledger.heals;
    if (!home.components.includes(depot)) return;
    const start = sim.now;
    try {
      await Promise.all([depot.get(["ping"], { timeout: LONGEST_DELAY }), depot.put(["ping"])]);
      if (sim.now > start + 900) ledger.lapses++;
    } catch (error) {
      // After a healing the herd may have had the tuple, and in a crash of the depot nobody has.
      if (error instanceof TimeoutError && ledger.heals === heals)
        ledger.faults.push("a dead herd holds up a live getter");
    }
  });
}
