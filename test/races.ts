// Programs with a classic fault of concurrency each, which the parameter `mended` removes. All but the philosophers pass in the
// simulator's fixed order.
import { agent, fromTuple, TimeoutError, where } from "scel";

const AT = { from: "board" };
const TO = { to: "board" };

/** A board with some tuples, and a component for each agent. Metrics count the components that have an attribute. */
function ensemble({ tuples = [], attributes = {}, agents, invariants, goals, metrics = () => ({}) }) {
  return {
    params: { mended: false },
    until: 5000,
    setup(sim, { mended }) {
      const board = sim.component({ id: "board", tuples, attributes });
      const members = Object.entries(agents(mended)).map(([id, body]) => {
        const work = async (self) => {
          await body(self);
          self.setAttribute("done", true);
        };
        return sim.component({ id, agents: [agent("main", work)()] });
      });
      const count = (name) => () => members.filter((each) => each.attribute(name)).length;
      return {
        left: () => members.length - count("done")(),
        inside: count("inside"),
        wrong: count("wrong"),
        ...metrics(board, count),
      };
    },
    invariants: { mutex: ({ inside }) => inside <= 1, right: ({ wrong }) => wrong === 0, ...invariants },
    goals: { done: ({ left }) => left === 0, ...goals },
  };
}

async function locked(self, lock, work) {
  if (lock) await self.get([lock], AT);
  await work();
  if (lock) await self.put([lock], TO);
}

/** Some actions of its own, which let the others get ahead in the fixed order. */
async function dawdle(self, actions) {
  for (let i = 0; i < actions; i++) await self.tryQry(["nothing"]);
}

async function visit(self) {
  self.setAttribute("inside", true);
  await self.put(["visited"]);
  self.setAttribute("inside", false);
}

const philosopher = (first, second) => async (self) => {
  for (const fork of [first, second]) await self.get(["fork", fork], AT);
  self.setAttribute("eating", true);
  await self.put(["meal"]);
  self.setAttribute("eating", false);
  for (const fork of [first, second]) await self.put(["fork", fork], TO);
};

export const philosophers = ensemble({
  tuples: [0, 1, 2, 3, 4].map((n) => ["fork", n]),
  agents: (mended) =>
    Object.fromEntries(
      [0, 1, 2, 3, 4].map((n) => [`p${n}`, mended && n === 4 ? philosopher(0, 4) : philosopher(n, (n + 1) % 5)]),
    ),
  metrics: (_board, count) => ({ eating: count("eating") }),
  invariants: { twoAtMost: ({ eating }) => eating <= 2 },
});

/** By name: the failure that is expected, and the scenario. */
export const RACES = {
  "a flag that is put before its data": [
    "right",
    ensemble({
      agents: (mended) => ({
        async writer(self) {
          for (const tuple of mended ? [["data", 1], ["ready"]] : [["ready"], ["data", 1]]) await self.put(tuple, TO);
        },
        async reader(self) {
          await dawdle(self, 2);
          await self.qry(["ready"], AT);
          self.setAttribute("wrong", !(await self.tryQry(["data", Number], AT)));
        },
      }),
    }),
  ],
  "an update in two stages": [
    "right",
    ensemble({
      tuples: [["lock"], ["a", 0], ["b", 0]],
      agents: (mended) => {
        const raise = async (self, name) => self.put([name, (await self.get([name, Number], AT))[1] + 1], TO);
        const read = async (self, name) => (await self.qry([name, Number], AT))[1];
        return {
          async writer(self) {
            await locked(self, "lock", async () => {
              await raise(self, "a");
              if (mended) await raise(self, "b");
            });
            if (!mended) await locked(self, "lock", () => raise(self, "b"));
          },
          async reader(self) {
            await dawdle(self, 8);
            await locked(self, "lock", async () =>
              self.setAttribute("wrong", (await read(self, "a")) !== (await read(self, "b"))),
            );
          },
        };
      },
    }),
  ],
  "the wrong lock": [
    "mutex",
    ensemble({
      tuples: [["red"], ["blue"]],
      agents: (mended) => ({
        first: (self) => locked(self, "red", () => visit(self)),
        second: (self) => locked(self, "red", () => visit(self)),
        third: (self) => dawdle(self, 9).then(() => locked(self, mended ? "red" : "blue", () => visit(self))),
      }),
    }),
  ],
  "a lost update": [
    "done",
    ensemble({
      tuples: [["count", 0]],
      attributes: { count: fromTuple(["count", Number]) },
      agents: (mended) => {
        const add = (wait) => async (self) => {
          await dawdle(self, wait);
          const [, count] = await (mended ? self.get(["count", Number], AT) : self.qry(["count", Number], AT));
          if (!mended) await self.get(["count", Number], AT);
          await self.put(["count", count + 1], TO);
        };
        return { a: add(0), b: add(4), c: add(8) };
      },
      metrics: (board) => ({ count: () => board.attribute("count") ?? 0 }),
      goals: { done: ({ count }) => count === 3 },
    }),
  ],
  "two locks in either order": [
    "done",
    ensemble({
      tuples: [["red"], ["blue"]],
      agents: (mended) => {
        const both = (self, outer, inner) => locked(self, outer, () => locked(self, inner, () => visit(self)));
        return {
          a: (self) => both(self, "red", "blue"),
          b: (self) => dawdle(self, 3).then(() => (mended ? both(self, "red", "blue") : both(self, "blue", "red"))),
        };
      },
    }),
  ],
  "five philosophers who all begin on the left": ["done", philosophers],
  "a look, and then a claim": [
    "mutex",
    ensemble({
      tuples: [["free"]],
      agents: (mended) => {
        const claim = (wait) => async (self) => {
          await dawdle(self, wait);
          if (!(await (mended ? self.tryGet(["free"], AT) : self.tryQry(["free"], AT)))) return;
          await self.tryGet(["free"], AT);
          self.setAttribute("inside", true);
        };
        return { a: claim(0), b: claim(3), c: claim(6) };
      },
    }),
  ],
  "a group put that misses a latecomer": [
    "done",
    ensemble({
      agents: (mended) => ({
        async member(self) {
          await dawdle(self, 1);
          self.setAttribute("listening", true);
          await self.get(["go"], mended ? { from: "leader" } : {});
        },
        async leader(self) {
          await dawdle(self, 3);
          await self.put(["go"], mended ? {} : { to: where`listening == true` });
        },
      }),
    }),
  ],
  "a watch that begins too late": [
    "done",
    ensemble({
      agents: (mended) => ({
        async client(self) {
          const listen = () => self.watch(["reply"], AT).subscribe(() => self.setAttribute("heard", true));
          if (mended) listen();
          await self.put(["request"], TO);
          if (!mended) listen();
          await self.until(where`heard == true`);
        },
        async server(self) {
          await self.get(["request"], AT);
          await dawdle(self, 2);
          await self.put(["reply"], TO);
        },
      }),
    }),
  ],
  "a reply that arrives as its timeout does": [
    "right",
    ensemble({
      agents: (mended) => ({
        async server(self) {
          await self.sleep(1000);
          for (const n of [1, 2]) await self.put(["reply", n], TO);
        },
        async client(self) {
          for (const n of [1, 2]) {
            const reply = await self.get(["reply", mended ? n : Number], { ...AT, timeout: 1000 }).catch((error) => {
              if (!(error instanceof TimeoutError)) throw error;
            });
            self.setAttribute("wrong", reply !== undefined && reply[1] !== n);
          }
        },
      }),
    }),
  ],
  "a consumer that stops before the last item": [
    "done",
    ensemble({
      attributes: { item: fromTuple(["item", Number]) },
      agents: (mended) => ({
        async producer(self) {
          for (const tuple of [["item", 1], ["item", 2], ["end"]]) await self.put(tuple, TO);
        },
        async consumer(self) {
          for (let ended = false; ; ) {
            if (mended) ended = Boolean(await self.tryQry(["end"], AT));
            const items = await self.getAll(["item", Number], AT);
            if (!mended) ended = Boolean(await self.tryQry(["end"], AT));
            if (ended && (mended || items.length === 0)) return;
            await self.sleep(100);
          }
        },
      }),
      metrics: (board) => ({ items: () => +(board.attribute("item") !== undefined) }),
      goals: { done: ({ left, items }) => left + items === 0 },
    }),
  ],
  "a tuple that is read while it is out for an update": [
    "main",
    ensemble({
      tuples: [["limit", 1]],
      agents: (mended) => ({
        async reader(self) {
          const [, limit] = await (mended ? self.qry(["limit", Number], AT) : self.tryQry(["limit", Number], AT));
          self.setAttribute("limit", limit);
        },
        async writer(self) {
          await self.get(["limit", Number], AT);
          await self.put(["limit", 2], TO);
        },
      }),
    }),
  ],
  "flags that are raised after the look": [
    "mutex",
    ensemble({
      agents: (mended) => {
        const enter = (wait) => async (self) => {
          await dawdle(self, wait);
          if (mended) await self.put(["wants"]);
          if (await self.tryQry(["wants"], { from: where`true` })) return;
          if (!mended) await self.put(["wants"]);
          await visit(self);
        };
        return { a: enter(0), b: enter(2), c: enter(4) };
      },
    }),
  ],
};
