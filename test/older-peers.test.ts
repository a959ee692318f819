import { Any, hole, NetworkError, where } from "scel";
import { expect, onTestFinished, test, vi } from "vitest";
import { Contact } from "../packages/ports/src/session/contact.ts";
import { ensemble, FROM, TO } from "./timed-ensemble.ts";

const JOB = ["job", Number];

/** The queue's runtime greets as the releases did that know no times and no retries. */
async function withOldQueue() {
  const world = ensemble({ queue: { tuples: [["job", 7]] } });
  const { receiveHello } = Contact.prototype;
  const spy = vi.spyOn(Contact.prototype, "receiveHello").mockImplementation(function (hello, ...rest) {
    return receiveHello.call(this, hello.from === world.home.id ? { ...hello, minor: undefined } : hello, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  world.sim.restart(world.home);
  await world.until(10);
  return world;
}

test.each([
  ["ttl and delay", (worker) => worker.put(["job", 8], { ...TO, ttl: 500 })],
  ["ttl and delay", (worker) => worker.put(["job", 8], { to: where`true`, delay: 500 })],
  ["retry", (worker) => worker.take(JOB, () => {}, { ...FROM, retry: { attempts: 2 } })],
  ["loan.put", (worker) => worker.take(JOB, (_, loan) => loan.put(["job", 8]), FROM)],
  ["loan.fence", (worker) => worker.take(JOB, (_, loan) => loan.fence, FROM)],
])("what needs %s of an older peer fails clearly, and changes nothing there", async (feature, act) => {
  const { sim, home, queue, worker, outcome, until } = await withOldQueue();
  const error = await outcome(act(worker));
  expect(error).toBeInstanceOf(NetworkError);
  expect(error.message).toBe(`runtime ${home.id} is of a release that does not know ${feature}; upgrade it`);
  await until(100);
  expect(await sim.run(queue.qryAll([Any, Any]))).toEqual([["job", 7]]);
});

test("an older peer is no obstacle to what does not concern it", async () => {
  const { sim, worker } = await withOldQueue();
  sim.component({ id: "new", attributes: { new: true }, tuples: [["task"]] });
  expect(await sim.run(worker.put(["x"], { to: where`new == true`, ttl: 500 }))).toBe(1);
  expect(await sim.run(worker.take(["task"], () => 1, { from: where`true`, retry: { attempts: 2 } }))).toBe(1);
  expect(await sim.run(worker.members(where`true`))).toHaveLength(2);
  const copy = await sim.run(worker.take(["job", hole((n) => n > 0)], (_, loan) => ({ ...loan }), FROM));
  expect(Object.keys(copy)).toEqual(["signal", "attempt", "put"]);
});
