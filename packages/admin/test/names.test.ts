import fc from "fast-check";
import { createSimulation } from "scel/sim";
import { expect, test } from "vitest";
import { coreOf } from "#agents";
import { networkOf } from "#protocol";
import { start } from "../../../test/servers.ts";
import { labelRuntimes } from "../src/words/runtime-labels.ts";
import { eventually, serve } from "./fixtures.ts";

/** A hub that serves the admin API, and a peer for each of the options. */
async function fleet(...others) {
  const hub = await start({ name: "hub", listen: ["tcp://127.0.0.1:0"] });
  const peers = await Promise.all(others.map((options) => start({ peers: hub.addresses, ...options })));
  await eventually(() => hub.peers).toHaveLength(others.length);
  return { hub, peers, api: await serve(hub) };
}

test("a name stands beside each id, and a runtime without one has no such field", async () => {
  const { hub, peers, api } = await fleet({ name: "depot", remoteEdits: false }, {});
  const [depot, nameless] = peers;
  depot.component({ id: "a" });
  nameless.component({ id: "b" });
  const { self, items } = await api.get("peers");
  expect(self).toMatchObject({ id: hub.id, name: "hub" });
  expect(items.find(({ id }) => id === depot.id).name).toBe("depot");
  expect(items.find(({ id }) => id === nameless.id)).not.toHaveProperty("name");
  const item = await api.get("components/a");
  expect(item).toMatchObject({ runtime: depot.id, runtimeName: "depot", key: expect.stringContaining(depot.id) });
  expect(await api.get("components/b")).not.toHaveProperty("runtimeName");
  const refused = await api.call("PUT", "components/a/attributes/x", { value: 1 });
  expect(refused.body.detail).toMatch(/^runtime depot takes no edits/);
});

test("a runtime that does not answer is named in the reason, in the event and in its label", async () => {
  const { peers, api } = await fleet({ name: "depot" });
  const { calls } = networkOf(coreOf(peers[0]));
  for (const name of ["census", "follow"]) calls.handle({ name: `admin.${name}` }, () => {})();
  const missing = { runtime: peers[0].id, runtimeName: "depot", reason: expect.stringMatching(/^runtime depot is/) };
  expect((await api.get("peers")).missing).toEqual([missing]);
  expect(await api.get("/metrics")).toContain('scel_runtime_up{runtime="depot"} 0');
  const { messages } = await api.subscribe("events");
  await eventually(() => messages).toMatchObject([missing]);
});

test("namesakes get a series each, and a name stays text in its label", async () => {
  const { hub, peers, api } = await fleet({ name: "w" }, { name: "w" }, { name: 'a"} 1\n' });
  const lines = (await api.get("/metrics")).split("\n");
  expect(lines.filter((line) => line.startsWith("scel_components{")).sort()).toEqual(
    ["hub", `w (${peers[0].id})`, `w (${peers[1].id})`, 'a\\"} 1\\\\u000a']
      .map((label) => `scel_components{runtime="${label}"} 0`)
      .sort(),
  );
  expect(lines).toContain(`scel_runtime_info{runtime="hub",id="${hub.id}"} 1`);
});

test("no choice of names gives two runtimes one label, or changes that of a runtime without a name", () => {
  const ids = ["a", "b", "c", "d"];
  const name = fc.constantFrom(undefined, "w", "a", "b", "w (a)", "w (b)", "a (b)", "w (a) (c)");
  fc.assert(
    fc.property(fc.array(name, { minLength: 4, maxLength: 4 }), (names) => {
      const labels = labelRuntimes(ids.map((id, i) => ({ id, name: names[i] })));
      expect(new Set(labels.values()).size).toBe(4);
      for (const [i, id] of ids.entries()) if (names[i] === undefined) expect(labels.get(id)).toBe(id);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("a simulated runtime goes by its name too", async () => {
  const sim = createSimulation();
  const depot = sim.runtime({ name: "depot" });
  depot.component({ id: "a" });
  const api = await serve(sim);
  expect(await api.get("components/a")).toMatchObject({ runtime: depot.id, runtimeName: "depot" });
  expect(await api.get("/metrics")).toContain('scel_components{runtime="main"} 0\nscel_components{runtime="depot"} 1');
});
