// The rules of tables III and V of the SCEL paper, as far as they need no policy.
import { Any, agent, where } from "scel";
import { expect, test } from "vitest";
import { outcome, start } from "./fixtures.ts";

async function system() {
  const runtime = await start();
  const add = (id, task, ...tuples) => runtime.component({ id, attributes: { task }, tuples });
  const all = {
    i: add("i", 1, ["t", "i"]),
    j: add("j", 1, ["t", "j"]),
    k: add("k", 1, ["t", "k"]),
    l: add("l", 2, ["t", "l"]),
  };
  const state = async () =>
    (await Promise.all(Object.values(all).map((each) => each.qryAll(["t", Any])))).map((tuples) =>
      tuples.map(([, x]) => x).join(""),
    );
  return { runtime, add, state, ...all };
}

test("pr-sys: what a get binds reaches the rest of the process", async () => {
  const { i } = await system();
  expect(await i.run(agent("p", async (self) => `${(await self.get(["t", String]))[1]}!`)())).toBe("i!");
});

test("freshn: a fresh name is new, and works as a name", async () => {
  const { i, add } = await system();
  const names = await Promise.all(Array.from({ length: 100 }, () => i.fresh()));
  expect(new Set(names).size).toBe(100);
  expect(names[0]).toMatch(/^[\da-f]{32}$/);
  add(names[0], 0, ["secret"]);
  expect(await i.get(["secret"], { from: names[0] })).toEqual(["secret"]);
});

test("newc: a created component runs in parallel, with its own interface, knowledge and process", async () => {
  const { i, state } = await system();
  const child = await i.create({
    id: "c",
    attributes: { task: 3 },
    tuples: [["t", "c"]],
    agents: [agent("p", (self) => self.put(["from", self.id], { to: "i" }))()],
  });
  expect(await i.get(["from", String])).toEqual(["from", "c"]);
  expect(await i.qry(["t", Any], { from: where`task == 3` })).toEqual(["t", "c"]);
  expect(await state()).toEqual(["i", "j", "k", "l"]);
  await i.remove();
  expect(await child.put(["still here"])).toBe(1);
});

test.each([
  ["lget", "get", undefined, "i", ["", "j", "k", "l"]],
  ["lget by its own name", "get", "i", "i", ["", "j", "k", "l"]],
  ["accget and ptpget", "get", "k", "k", ["i", "j", "", "l"]],
  ["grget", "get", where`task == 1`, "j", ["i", "", "k", "l"]],
  ["lqry", "qry", undefined, "i", ["i", "j", "k", "l"]],
  ["accqry and ptpqry", "qry", "k", "k", ["i", "j", "k", "l"]],
  ["grqry", "qry", where`task != this.task`, "l", ["i", "j", "k", "l"]],
])("%s: one repository gives the tuple, and only a get changes it", async (_rule, action, from, found, after) => {
  const { i, state } = await system();
  expect(await i[action](["t", Any], { from })).toEqual(["t", found]);
  expect(await state()).toEqual(after);
});

test.each([
  ["lput", undefined, 1, ["i+", "j", "k", "l"]],
  ["lput by its own name", "i", 1, ["i+", "j", "k", "l"]],
  ["accput and ptpput", "l", 1, ["i", "j", "k", "l+"]],
  ["grput and engrput", where`task == 1`, 2, ["i", "j+", "k+", "l"]],
  ["engrput alone", where`task == 9`, 0, ["i", "j", "k", "l"]],
])("%s: exactly the addressed repositories gain the tuple", async (_rule, to, count, after) => {
  const { i, state } = await system();
  expect(await i.put(["t", "+"], { to })).toBe(count);
  expect(await state()).toEqual(after);
});

test("async: others go on while one component waits, and a group put is not kept for latecomers", async () => {
  const { i, j, add } = await system();
  const waiting = i.get(["never"], { from: where`true` });
  expect(await j.put(["news"], { to: where`task == 2` })).toBe(1);
  expect(await add("late", 2).tryQry(["news"])).toBeUndefined();
  expect(await outcome(waiting)).toBe("pending");
});
