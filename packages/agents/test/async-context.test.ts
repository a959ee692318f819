import { AsyncLocalStorage } from "node:async_hooks";
import { firstValueFrom, map } from "rxjs";
import { agent, createRuntime } from "scel";
import { expect, onTestFinished, test } from "vitest";

const request = new AsyncLocalStorage();
const current = () => request.getStore();
const who = agent("who", current);

async function pair() {
  const hub = await createRuntime({ listen: ["tcp://127.0.0.1:0"] });
  const runtime = await createRuntime({ peers: hub.addresses });
  onTestFinished(() => Promise.all([runtime.close(), hub.close()]));
  const [near, me] = ["near", "me"].map((id) => runtime.component({ id }));
  return { runtime, near, me, far: hub.component({ id: "far" }) };
}

test("agents that start together each have the context of their own starter", async () => {
  const { runtime, me } = await pair();
  const report = agent("report", (self) => self.put([current()], { to: "me" }));
  const seen = Promise.all([
    request.run("a", () => me.run(who())),
    request.run("b", () => me.spawn(who()).done),
    me.run(who()),
    request.run("c", () => runtime.component({ id: "new", agents: [report()] }) && me.get([String])),
  ]);
  expect(await seen).toEqual(["a", "b", undefined, ["c"]]);
});

test.each(["near", "far"])(
  "work and subscribers keep their caller's context when the tuple is put %s",
  async (from) => {
    const { me, [from]: holder } = await pair();
    const seen = Promise.all([
      request.run("watch", () => firstValueFrom(me.watch(["job"], { from }).pipe(map(current)))),
      request.run("take", () => me.take(["job"], current, { from })),
      request
        .run("choose", () => me.choose({ job: { take: ["job"], work: current, from } }))
        .then(({ result }) => result),
    ]);
    await me.tryQry(["job"], { from });
    await request.run("producer", () => Promise.all([holder.put(["job"]), holder.put(["job"])]));
    expect(await seen).toEqual(["watch", "take", "choose"]);
  },
);

test("a clean-up has its agent's context and not the stopper's, and can still act", async () => {
  const { me } = await pair();
  const tidy = agent("tidy", async (self) => {
    self.onStop(() => self.sleep(1).then(() => self.put([current()])));
    await self.put(["ready", true]);
    await new Promise(() => {});
  });
  const running = request.run("agent", () => me.spawn(tidy()));
  await me.get(["ready", true]);
  await request.run("stopper", () => running.stop());
  expect(await me.tryGet([String])).toEqual(["agent"]);
});

test("listeners to the signals of a loan and of an agent have the context of the work and of the agent", async () => {
  const { me, near } = await pair();
  const onAbort = (signal) => new Promise((resolve) => signal.addEventListener("abort", () => resolve(current())));
  const heard = [];
  const listen = ({ signal }) => new Promise(() => heard.push(onAbort(signal)));
  const taking = request.run("worker", () => me.take(["job"], (_, loan) => listen(loan), { from: "near", lease: 20 }));
  const running = request.run("agent", () => me.spawn(agent("listener", listen)()));
  await me.sleep(1);
  await request.run("producer", () => near.put(["job"]));
  await taking.catch(() => {});
  await request.run("stopper", () => running.stop());
  expect(await Promise.all(heard)).toEqual(["agent", "worker"]);
});
