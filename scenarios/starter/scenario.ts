import { scenario } from "scel/sim";
import { courier } from "./agents.ts";
import { licensedOnly } from "./policy.ts";

export default scenario({
  description: "Couriers empty a depot, whose policy keeps a stranger out.",
  params: { couriers: 4, parcels: 20 },
  until: 90_000,
  setup(sim, { couriers, parcels }) {
    const tuples = Array.from({ length: parcels }, (_, n) => ["parcel", n]);
    sim.component({ id: "depot", attributes: { role: "depot" }, tuples, policy: licensedOnly });

    const agents = [courier(10_000)];
    sim.component({ id: "stranger", attributes: { role: "stranger" }, agents });

    let delivered = 0;
    for (let n = 1; n <= couriers; n++) {
      const member = sim.component({ id: `c${n}`, attributes: { role: "courier", licensed: true }, agents });
      member.watch(["delivered", Number]).subscribe(() => delivered++);
    }
    return { delivered: () => delivered / parcels };
  },
  goals: { done: (metrics) => metrics.delivered === 1 },
  view: () => ({ colorBy: "role" }),
});
