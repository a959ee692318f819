import { agent, type Self } from "scel";
import { scenario } from "scel/sim";

const TABLE = "table";

/** Picks up whichever fork is free first, and puts it back if the other takes too long. That breaks every deadlock. */
async function pickUp(self: Self, left: number, right: number, patience: number): Promise<boolean> {
  const first = await self.choose({
    left: { get: ["fork", left], from: TABLE },
    right: { get: ["fork", right], from: TABLE },
  });
  await self.sleep(100);
  const second = await self.choose({
    fork: { get: ["fork", first.branch === "left" ? right : left], from: TABLE },
    tired: { after: patience * (0.5 + self.random()) },
  });
  if (second.branch === "tired") await self.put(first.tuple, { to: TABLE });
  return second.branch === "fork";
}

const philosopher = agent("philosopher", async (self, left: number, right: number, patience: number) => {
  for (let meals = 1; ; meals++) {
    while (!(await pickUp(self, left, right, patience)));
    self.setAttribute("eating", true);
    await self.sleep(1000 + 2000 * self.random());
    self.setAttribute("eating", false);
    self.setAttribute("meals", meals);
    for (const fork of [left, right]) await self.put(["fork", fork], { to: TABLE });
    await self.sleep(3000 * self.random());
  }
});

export default scenario({
  description:
    "Dining philosophers who give a fork back when they tire of waiting. With patience=Infinity they deadlock.",
  params: { philosophers: 5, patience: 2000 },
  until: 600_000,
  setup(sim, { philosophers, patience }) {
    if (!Number.isInteger(philosophers) || philosophers < 2) {
      throw new RangeError(`parameter "philosophers" must be a whole number of at least 2, not ${philosophers}`);
    }
    if (patience < 0) throw new RangeError(`parameter "patience" must be at least 0, not ${patience}`);
    const seats = Array.from({ length: philosophers }, (_, seat) => seat);
    sim.component({ id: TABLE, tuples: seats.map((seat) => ["fork", seat]) });
    const diners = seats.map((seat) =>
      sim.component({
        id: `p${seat + 1}`,
        attributes: { meals: 0, eating: false },
        agents: [philosopher(seat, (seat + 1) % philosophers, patience)],
      }),
    );
    const meals = (): number[] => diners.map((diner) => diner.attribute<number>("meals"));
    return {
      meals: () => meals().reduce((total, each) => total + each),
      fewestMeals: () => meals().reduce((least, each) => Math.min(least, each)),
      eating: () => diners.filter((diner) => diner.attribute("eating")).length,
    };
  },
  goals: { allFed: (metrics) => metrics.fewestMeals >= 1 },
});
