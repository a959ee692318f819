import { actuator } from "scel";
import { type PatternProgram, patternAgent, patternState, patterns as program } from "scel/patterns";
import { createSimulation } from "scel/sim";
import { ensure, type Finding, rates, ratioOf, type Workload, whole } from "./measure.ts";

const PERIOD = 1000;

/** Half of the searches fail at each slot, as in the thesis's workload [2:2:2:2]. */
const HALVING = program`
  scalar x1; scalar x2; scalar x3; scalar x4;
  forall (a, b, c, d) where (a.x1 == 0) & (b.x2 == 0) & (c.x3 == 0) & (d.x4 == 0);`;

/** Every search carries values, matches, and comes back to act. */
const ACTING = program`
  scalar x1; scalar x2; scalar sum = 0;
  forall (a, b, c) where a.x1 + b.x1 + c.x2 >= 0 do a.sum += b.x2 + c.x1;`;

interface Ticks {
  /** Runs so many ticks. */
  readonly workload: Workload;
  readonly nodes: number;
  readonly hopsPerTick: number;
}

async function ticksOf(watched: PatternProgram, topology: string): Promise<Ticks> {
  const sim = createSimulation({ topology });
  const agents = [patternAgent(watched, { period: PERIOD })];
  const coin = (): number => Math.floor(2 * sim.random());
  const nodes = (sim.topology?.nodes ?? []).map(({ id }) =>
    sim.component({ id, attributes: { x1: coin(), x2: coin(), x3: coin(), x4: coin() }, agents }),
  );
  const total = (count: "messages" | "matches"): number =>
    nodes.reduce((sum, node) => sum + (patternState(node)?.[count] ?? 0), 0);
  await sim.run({ until: PERIOD / 2 });
  const hopsPerTick = total("messages");
  const workload: Workload = (count) => sim.run({ until: sim.now + count * PERIOD });
  await workload(1);
  ensure(total("matches") > 0 && total("messages") === 2 * hopsPerTick, "every tick to find matches, by as many hops");
  return { workload, nodes: nodes.length, hopsPerTick };
}

/** An actuator takes each tuple, so that the put does not pay for a repository that grows. */
function puts(): Workload {
  const sim = createSimulation();
  let received = 0;
  const sender = sim.component({ id: "sender" });
  sim.component({ id: "receiver", actuators: [actuator(["n", Number], () => received++)] });
  return async (count) => {
    received = 0;
    for (let i = 0; i < count; i++) await sender.put(["n", i], { to: "receiver" });
    ensure(received === count, "every put to arrive");
  };
}

export async function* patterns(): AsyncIterable<Finding> {
  const [small, large] = [await ticksOf(HALVING, "grid:40x25"), await ticksOf(HALVING, "grid:100x100")];
  const acting = await ticksOf(ACTING, "grid:40x25");
  const [put = 0, smallRate = 0, largeRate = 0, actingRate = 0] = await rates([
    puts(),
    small.workload,
    large.workload,
    acting.workload,
  ]);
  const hops = (name: string, { hopsPerTick }: Ticks, rate: number): Finding =>
    ratioOf(`hops that ${name}, against puts to another component`, hopsPerTick * rate, put, 0.5);
  // Fewer of a larger grid's nodes lie on its border, so each has a few more hops.
  const tick = ({ hopsPerTick }: Ticks, rate: number): string =>
    `${whole(1e6 / rate)} µs for ${whole(hopsPerTick)} hops`;
  yield hops("only watch", small, smallRate);
  yield hops("carry values and act", acting, actingRate);
  yield {
    ...ratioOf(
      "ticks of a node among 10,000, against among 1,000",
      large.nodes * largeRate,
      small.nodes * smallRate,
      0.5,
    ),
    detail: `${tick(large, largeRate)} against ${tick(small, smallRate)}`,
  };
}
