import assert from "node:assert/strict";
import { test } from "node:test";
import { createSimulation } from "scel/sim";
import { courier } from "./agents.ts";
import { licensedOnly } from "./policy.ts";

test("a courier gets no parcel until it is licensed", async () => {
  const sim = createSimulation({ seed: 1 });
  sim.component({ id: "depot", attributes: { role: "depot" }, tuples: [["parcel", 7]], policy: licensedOnly });
  const novice = sim.component({ id: "novice", agents: [courier(10_000)] });

  // An hour of virtual time passes at once.
  await sim.run({ until: 3_600_000 });
  assert.equal(await novice.tryQry(["delivered", Number]), undefined);

  novice.setAttribute("licensed", true);
  assert.deepEqual(await sim.run(novice.qry(["delivered", Number])), ["delivered", 7]);
});
