import { Any, createRuntime, parsePredicate, type Runtime, type RuntimeOptions, where } from "scel";
import { sacpl } from "scel/policy";
import { createSimulation } from "scel/sim";
import { cpuSeconds, ensure, type Finding, median } from "./measure.ts";

/** Sets a job up, and gives the part that is timed. Its runtimes are closed afterwards. */
type Job = (size: number, start: (options?: RuntimeOptions) => Promise<Runtime>) => Promise<() => Promise<unknown>>;

const ROUNDS = 5;
const ignore = (): void => {};
const times = <T>(count: number, make: (n: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));

async function cpuOf(job: Job, size: number): Promise<number> {
  const runtimes: Runtime[] = [];
  const work = await job(size, async (options) => {
    const runtime = await createRuntime(options);
    runtimes.unshift(runtime);
    return runtime;
  });
  const before = cpuSeconds();
  await work();
  const seconds = cpuSeconds() - before;
  for (const runtime of runtimes) await runtime.close();
  return seconds;
}

async function compare(name: string, job: Job, base: number, size: number, most: number): Promise<Finding> {
  const [small, large]: [number[], number[]] = [[], []];
  await cpuOf(job, base);
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await cpuOf(job, base));
    large.push(await cpuOf(job, size));
  }
  const ratio = median(large) / median(small);
  return {
    name: `${name}, ${size.toLocaleString("en-US", { maximumFractionDigits: 4 })} against ${base.toLocaleString("en-US")}`,
    figure: ratio.toFixed(1),
    target: `≤ ${most}`,
    met: ratio <= most,
    detail: `${(1000 * median(large)).toFixed(0)} against ${(1000 * median(small)).toFixed(0)} ms of CPU`,
  };
}

const crowd =
  (change: "put" | "attribute"): Job =>
  async (size, start) => {
    const runtime = await start({ range: 10 });
    const side = 10 * Math.sqrt(size);
    const all = times(size, (n) => {
      const position = [side * ((n * 0.754_877_7) % 1), side * ((n * 0.569_840_3) % 1)];
      return runtime.component({ id: `c${n}`, tuples: [["state"]], attributes: { battery: 90, position } });
    });
    for (const each of all) {
      if (change === "put") each.watch(["hi"], { from: where`battery > 0` }).subscribe();
      else each.qry(["state"], { from: where`battery < 20` }).catch(ignore);
    }
    return async () => {
      for (let n = 0; n < 5; n++)
        for (const each of all) change === "put" ? await each.put(["hi"]) : each.setAttribute("battery", 80 + n);
    };
  };

const burst: Job = async (size, start) => {
  const hub = await start({ listen: ["tcp://127.0.0.1:0"], range: 100 });
  hub.component({ id: "queue" });
  const sender = (await start({ peers: hub.addresses, range: 100 })).component({ id: "sender" });
  return () => Promise.all(times(size, (n) => sender.put(["job", n], { to: "queue" })));
};

const withheld =
  (count: (size: number) => number): Job =>
  async (size, start) => {
    const runtime = await start();
    const policy = sacpl`<permit; target: {}> d-o <deny; target: { pattern-match(item, ("secret", ?)) }>`;
    const tuples = [...times(count(size), (n) => ["secret", n]), ...times(size, (n) => ["open", n])];
    runtime.component({ id: "queue", policy, tuples });
    const worker = runtime.component({ id: "worker" });
    return async () => {
      for (let n = 0; n < size; n++) await worker.get([String, Number], { from: "queue" });
    };
  };

const removedAttributes: Job = async (size, start) => {
  const self = (await start()).component({ id: "c", policy: sacpl`<permit; target: {}>` });
  return async () => {
    for (let n = 0; n < size; n++) {
      self.setAttribute(`job${n}`, true);
      await self.tryQry([await self.fresh()]);
      self.setAttribute(`job${n}`, undefined);
    }
  };
};

const visitors: Job = async (size, start) => {
  const runtime = await start();
  const policy = sacpl`<deny; target: {}>`;
  runtime.component({ id: "waiter" }).get(["t"], { from: where`true` }).catch(ignore);
  return async () => {
    for (let n = 0; n < size; n++) await runtime.component({ id: `v${n}`, policy, tuples: [["t"]] }).remove();
  };
};

const attributeNames: Job = async (names, start) => {
  const runtime = await start();
  for (let n = 0; n < 20_000; n++) runtime.component({ id: `c${n}`, attributes: { [`topic${n % 2000}`]: true } });
  const sender = runtime.component({ id: "sender" });
  const topics = times(names, (n) => parsePredicate(`topic${n} == true`));
  const putTo = async (count: number): Promise<void> => {
    for (let n = 0; n < count; n++) ensure((await sender.put(["x"], { to: topics[n % names] })) === 10, "10 receivers");
  };
  await putTo(names);
  return () => putTo(5000);
};

const templateShapes: Job = async (shapes, start) => {
  const tuples = times(10_000, (n) => times(8, () => n));
  const self = (await start()).component({ id: "c", tuples });
  const query = async (count: number): Promise<void> => {
    for (let n = 0; n < count; n++) {
      const mask = 1 + (n % shapes);
      await self.qry(times(8, (place) => ((mask >> place) & 1 ? n % tuples.length : Any)));
    }
  };
  await query(shapes);
  return () => query(30_000);
};

const moving: Job = async (range) => {
  const sim = createSimulation({ range, arena: [5000, 5000] });
  for (let n = 0; n < 500; n++) {
    const position = [4000 * sim.random(), 4000 * sim.random()] as const;
    sim.component({ id: `r${n}`, body: sim.body({ position, velocity: [sim.random(), sim.random()] }) });
  }
  return () => sim.run({ until: 1_000_000 });
};

export async function* cost(): AsyncIterable<Finding> {
  yield compare("puts in a crowd that watches", crowd("put"), 1000, 10_000, 12);
  yield compare("attribute changes in a crowd that waits", crowd("attribute"), 1000, 10_000, 12);
  yield compare("puts that are not awaited, with a range", burst, 1000, 10_000, 12);
  yield compare(
    "gets behind as many withheld tuples",
    withheld((size) => size),
    4000,
    40_000,
    12,
  );
  yield compare(
    "gets behind one withheld tuple",
    withheld(() => 1),
    4000,
    40_000,
    12,
  );
  yield compare("attributes that are set and removed", removedAttributes, 4000, 40_000, 12);
  yield compare("visitors that refuse a waiter", visitors, 4000, 40_000, 12);
  yield compare("group puts over attribute names", attributeNames, 128, 129, 2);
  yield compare("queries over shapes of template", templateShapes, 64, 65, 2);
  yield compare("queries over shapes of template", templateShapes, 64, 255, 4);
  yield compare("moving bodies at a range", moving, 10, 0.001, 1);
}
