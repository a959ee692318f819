import { scenario } from "scel/sim";
import { courier } from "./agents.ts";
import { licensedOnly } from "./policy.ts";

export default scenario({
  description: "Couriers empty a depot, whose policy keeps a stranger out.",
  params: { couriers: 4, parcels: 20 },
  until: 90_000,
  shuffle: true,
  setup(sim, { couriers, parcels }) {
    const tuples = Array.from({ length: parcels }, (_, n) => ["parcel", n]);
    sim.component({ id: "depot", attributes: { role: "depot" }, tuples, policy: licensedOnly });

    const agents = [courier(10_000)];
    const stranger = sim.component({ id: "stranger", attributes: { role: "stranger" }, agents });
    let stolen = 0;
    stranger.watch(["delivered", Number]).subscribe(() => stolen++);

    let delivered = 0;
    for (let n = 1; n <= couriers; n++) {
      const member = sim.component({ id: `c${n}`, attributes: { role: "courier", licensed: true }, agents });
      member.watch(["delivered", Number]).subscribe(() => delivered++);
    }
    return { delivered: () => delivered / parcels, stolen: () => stolen };
  },
  invariants: { guarded: (metrics) => metrics.stolen === 0 },
  goals: { done: (metrics) => metrics.delivered === 1 },
  view: () => ({ colorBy: "role" }),
});
