import { Any, createRuntime, type Predicate, type Runtime, where } from "scel";
import { cpuSeconds, ensure, type Finding, liveHeap, ratio, scatter, type Workload, whole } from "./measure.ts";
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

/** The components stand on a lattice, of which 21 points are nearer than 2.5 to any one. */
const nearMembers: Builder = (runtime, size) => {
  const side = Math.ceil(Math.sqrt(size));
  for (let n = 0; n < size; n++)
    runtime.component({ id: `c${n}`, attributes: { position: [n % side, Math.floor(n / side)] } });
  const asker = runtime.component({ id: "asker" });
  const inner = side - 6;
  const next = scatter(inner * inner);
  return async (count) => {
    for (let i = 0; i < count; i++) {
      const n = next();
      asker.setAttribute("position", [2 + (n % inner), 2 + Math.floor(n / inner)]);
      const near = await asker.members(where`distance(position, this.position) < 2.5`);
      ensure(near.length === 21, "the 21 points of the lattice");
    }
  };
};

/** The CPU time and the heap that a million tuples take, and the CPU time of a second in which they wait. */
async function million(ttl: number | undefined): Promise<[busy: number, heap: number, idle: number]> {
  const runtime = await createRuntime();
  const component = runtime.component({ id: "store" });
  const [empty, start] = [liveHeap(), cpuSeconds()];
  for (let n = 0; n < 1e6; n++) await component.put(["reading", n], { ttl: ttl && ttl + ((n * 7919) % 60_000) });
  const [busy, heap] = [cpuSeconds() - start, liveHeap() - empty];
  await component.sleep(500);
  const resting = cpuSeconds();
  await component.sleep(1000);
  const idle = cpuSeconds() - resting;
  ensure((await component.tryQry(["reading", 0])) !== undefined, "the tuples to be there");
  await runtime.close();
  return [busy, heap, idle];
}

async function expiring(): Promise<Finding> {
  const [[plainBusy, plainHeap], [busy, heap, idle]] = [await million(undefined), await million(600_000)];
  return {
    name: "a million puts with a ttl, CPU time against without",
    figure: (busy / plainBusy).toFixed(2),
    detail: `${whole(heap)} against ${whole(plainHeap)} MB; ${(1000 * idle).toFixed(1)} ms of CPU in a second of waiting`,
  };
}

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
  yield atBothSizes("members within a distance", nearMembers);
  yield expiring();
  yield memory();
}
