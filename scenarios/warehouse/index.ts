import { scenario } from "scel/sim";
import { joinedPlaces } from "./places.ts";
import { addVehicle, type Parcel } from "./vehicle.ts";

// The bundled scenario runs from dist, to which the build copies no maps. A copy of this folder needs no `replace`.
const FLOOR = new URL("floor.map", import.meta.url.replace(/dist\/(scenarios\/warehouse\/index\.js)$/, "$1"));

export default scenario({
  description: "Vehicles take the orders that they can carry, and drive them from station to station across a map.",
  params: { vehicles: 6, stations: 8, orders: 60, interval: 4000, radius: 0.25 },
  until: 600_000,
  shuffle: true,
  world: ({ radius }) => ({ map: FLOOR, range: 6 * radius }),
  setup(sim, params) {
    const { vehicles, orders, interval, radius } = params;
    if (![vehicles, orders, params.stations - 1].every((count) => Number.isInteger(count) && count > 0))
      throw new RangeError(
        'parameters "vehicles" and "orders" must be whole numbers above 0, and "stations" one above 1',
      );
    if (!(interval >= 0 && radius > 0))
      throw new RangeError('parameter "interval" must be at least 0, and "radius" above 0');
    const places = joinedPlaces(sim, params.stations + vehicles, radius);

    // A station's component has no position, so every vehicle reaches it, as over the building's network.
    const stations = places.slice(vehicles).map((position, i) => {
      const goods = i % 3 === 0 ? "pallets" : "boxes";
      sim.body({ position, radius: 1.5 * radius, kind: `station for ${goods}`, solid: false });
      return { position, desk: sim.component({ id: `s${i + 1}`, attributes: { goods } }) };
    });
    const anyOf = <T>(all: readonly T[]): T => all[Math.floor(sim.random() * all.length)] as T;
    const parcels = new Map<number, Parcel>();
    for (let order = 1; order <= orders; order++) {
      const from = anyOf(stations);
      const to = anyOf(stations.filter((other) => other !== from)).position;
      sim.at((order - 1) * interval, () => {
        const body = sim.body({ position: from.position, radius: radius / 2, kind: "parcel", solid: false });
        parcels.set(order, { body, to });
        return from.desk.put(["order", order, from.position, to]);
      });
    }

    for (const [i, position] of places.slice(0, vehicles).entries()) {
      const carries = i % 2 === 0 ? ["boxes", "pallets"] : ["boxes"];
      addVehicle(sim, { id: `v${i + 1}`, body: sim.body({ position, radius }), carries }, parcels);
    }

    const delivered = (): number => [...parcels.values()].filter(({ body }) => body.removed).length;
    return {
      delivered: () => delivered() / orders,
      open: () => parcels.size - delivered(),
      idle: () => sim.components.filter((each) => each.attribute("state") === "idle").length,
      /** A vehicle broadcasts once each time that it is blocked, and at no other time. */
      blocked: () => sim.traffic.sent,
    };
  },
  goals: { finished: ({ delivered }) => delivered === 1 },
  view: () => ({ colorBy: "state", unit: "m" }),
});
