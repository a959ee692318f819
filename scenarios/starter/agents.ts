import { agent, where } from "scel";

/** Delivers parcels from any depot. `take` only borrows one, so it returns if the courier stops on the way. */
export const courier = agent("courier", async (self, trip: number) => {
  const deliver = async ([, parcel]: readonly ["parcel", number]): Promise<void> => {
    await self.sleep(trip * (0.5 + self.random()));
    await self.put(["delivered", parcel]);
  };
  for (;;) await self.take(["parcel", Number], deliver, { from: where`role == "depot"` });
});
