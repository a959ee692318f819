import { Any, createRuntime, type Predicate, type Runtime, where } from "scel";
import { ensure, type Finding, ratio, scatter, type Workload, whole } from "./measure.ts";
import { printedBy } from "./standalone.ts";

type Builder = (runtime: Runtime, size: number) => Workload;

async function atBothSizes(name: string, build: Builder): Promise<Finding> {
  const [large, small] = [await createRuntime(), await createRuntime()];
  const finding = await ratio(`${name}, 100,000 against 1,000`, build(large, 100_000), build(small, 1000), 0.3);
  await Promise.all([large.close(), small.close()]);
  return finding;
}

const keyedQuery =
  (field: number): Builder =>
  (runtime, size) => {
    const tuples = Array.from({ length: size }, (_, key) => ["reading", 0, "ok"].with(field, key));
    const component = runtime.component({ id: "store", tuples });
    const next = scatter(size);
    return async (count) => {
      for (let i = 0; i < count; i++) {
        const key = next();
        const tuple = await component.qry(
          field === 0 ? [key, Any, Any] : field === 1 ? ["reading", key, Any] : [Any, Any, key],
        );
        ensure(tuple[field] === key, "the tuple with the key");
      }
    };
  };

const putBesideWaiters =
  (unrelatedBy: "template" | "predicate"): Builder =>
  (runtime, size) => {
    const component = runtime.component({ id: "store", attributes: { owner: -1 } });
    const other = runtime.component({ id: "other" });
    for (let key = 0; key < size; key++) {
      void (unrelatedBy === "template"
        ? component.get(["job", key])
        : other.get(["job", Number], { from: where`owner == ${key}` }));
    }
    const next = scatter(size);
    return async (count) => {
      for (let i = 0; i < count; i++) {
        const tuple = ["job", size + next()];
        await component.put(tuple);
        await component.get(tuple);
      }
    };
  };

const groupPut =
  (groupOf: (team: number) => Predicate): Builder =>
  (runtime, size) => {
    const teams = size / 100;
    const members = Array.from({ length: size }, (_, n) =>
      runtime.component({ id: `c${n}`, attributes: { team: n % teams, teams: [n % teams] } }),
    );
    const sender = runtime.component({ id: "sender" });
    const next = scatter(teams);
    const reached = new Set<number>();
    const clear = async (): Promise<void> => {
      for (const team of reached) for (let n = team; n < size; n += teams) await members[n]?.getAll(["news", Number]);
      reached.clear();
    };
    return Object.assign(
      async (count: number) => {
        for (let i = 0; i < count; i++) {
          const team = next();
          reached.add(team);
          ensure((await sender.put(["news", i], { to: groupOf(team) })) === 100, "100 receivers");
        }
      },
      { reset: clear },
    );
  };

function memory(): Finding {
  const { peak, heap } = printedBy<{ peak: number; heap: number }>(new URL("crowd.ts", import.meta.url));
  return {
    name: "100,000 components with a waiting agent each, peak resident",
    figure: `${whole(peak)} MB`,
    target: "< 300",
    met: peak < 300,
    detail: `${whole(heap)} MB of it live heap`,
  };
}

export async function* scale(): AsyncIterable<Finding> {
  for (const field of [0, 1, 2]) yield atBothSizes(`qry by field ${field + 1} of 3`, keyedQuery(field));
  yield atBothSizes("put + get beside waiters for other tuples", putBesideWaiters("template"));
  yield atBothSizes("put + get beside waiters on other components", putBesideWaiters("predicate"));
  yield atBothSizes(
    "group put to 100, by equality",
    groupPut((team) => where`team == ${team}`),
  );
  yield atBothSizes(
    "group put to 100, by membership",
    groupPut((team) => where`${team} in teams`),
  );
  yield atBothSizes(
    "group put to 100, by range",
    groupPut((team) => where`team >= ${team} && team < ${team + 1}`),
  );
  yield memory();
}
