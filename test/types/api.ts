// Compiled and never run. A line under an expected error that compiles after all is itself an error.
import { of } from "rxjs";
import {
  Agent,
  Any,
  actuator,
  agent,
  type Component,
  fromTuple,
  type Host,
  hole,
  sensor,
  type Value,
  where,
} from "scel";
import { type Simulation, scenario } from "scel/sim";
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import { z } from "zod";

interface Job {
  name: string;
  steps: Job[];
  due?: number;
}

declare const c: Component;
declare const job: Job;
declare const sim: Simulation;
const host: Host = sim;

expectTypeOf(await c.get(["at", Number, Number])).toEqualTypeOf<readonly ["at", number, number]>();
expectTypeOf(await c.qry([String, Boolean, Agent, Any])).toEqualTypeOf<readonly [string, boolean, Agent, Value]>();
const [, order] = await c.get(["order", hole<{ lines: { count: number }[]; note?: string }>()]);
expectTypeOf(order).toEqualTypeOf<{ readonly lines: readonly { readonly count: number }[]; readonly note?: string }>();
await c.put(["order", order]);
expectTypeOf(await c.tryGet(["job", hole<Job>()])).toExtend<readonly ["job", object] | undefined>();
expectTypeOf(await c.qryAll([Array, 1])).toEqualTypeOf<(readonly [readonly Value[], 1])[]>();
expectTypeOf(await c.get([job, Number])).toEqualTypeOf<readonly [Job, number]>();
expectTypeOf(await c.take(["n", Number], ([, n], { attempt }) => `${n.toFixed()}${attempt}`)).toEqualTypeOf<string>();
c.watch(["n", Number]).subscribe((tuple) => expectTypeOf(tuple).toEqualTypeOf<readonly ["n", number]>());

declare const isJob: (value: unknown) => value is { name: string };
expectTypeOf(await c.get([hole(isJob)])).toEqualTypeOf<readonly [{ readonly name: string }]>();
const parsed = z.object({ litres: z.string().transform(Number) });
expectTypeOf(await c.get([hole(parsed)])).toEqualTypeOf<readonly [{ readonly litres: string }]>();
expectTypeOf(await c.get([hole(v.array(v.number()))])).toEqualTypeOf<readonly [readonly number[]]>();
await c.take(["job", hole<Job>()], ([, each], loan) => loan.put(["done", each, loan.fence], { ttl: 5 }));
// @ts-expect-error a get waits for a tuple, and not only for answers
await c.get(["n"], { within: 5 });

const chosen = await c.choose({
  job: { get: ["job", Number], from: where`busy == false` },
  loan: { take: ["loan", String], work: ([, text]) => text.length },
  tell: { put: ["hello", 1], to: "other" },
  idle: { after: 5 },
});
expectTypeOf(chosen.branch).toEqualTypeOf<"job" | "loan" | "tell" | "idle">();
if (chosen.branch === "job") expectTypeOf(chosen.tuple).toEqualTypeOf<readonly ["job", number]>();
if (chosen.branch === "idle") expectTypeOf(chosen.tuple).toEqualTypeOf<undefined>();

await c.put(["job", job, where`job == ${job}`]);
c.setAttribute("job", job);
host.component({
  id: "c",
  attributes: { job, at: fromTuple(["at", Number], ([, x]) => x + 1) },
  tuples: [
    ["job", job],
    ["n", 1],
  ],
  sensors: [sensor(() => ["job", job], { every: 1 }), sensor(of(["n", 1]))],
  actuators: [actuator(["go", Number], ([, speed]) => speed.toFixed())],
});
export const relay = <T extends Value>(value: T): Promise<number> => c.put(["relayed", value]);

// @ts-expect-error a Date is not a value
await c.put(["when", new Date()]);
// @ts-expect-error nor is undefined
await c.put(["nothing", undefined]);
// @ts-expect-error nor a function inside an object
await c.put([{ call: () => 1 }]);
// @ts-expect-error Date is no hole
await c.get(["when", Date]);
// @ts-expect-error a put has no from
await c.put(["x"], { from: "other" });
// @ts-expect-error results are read-only
(await c.get(["n", Number]))[1] = 2;
// @ts-expect-error attributes are values too
host.component({ id: "c", attributes: { born: new Date() } });

const seeker = agent("seeker", async (self, patience: number, name: string) => `${self.id}${patience}${name}`);
expectTypeOf(await c.run(seeker(1, "a"))).toEqualTypeOf<string>();
expectTypeOf(await c.spawn(seeker(1, "a")).done).toEqualTypeOf<string | undefined>();
// @ts-expect-error a wrong type of argument
seeker("1", "a");
// @ts-expect-error a missing argument
seeker(1);
// @ts-expect-error arguments are values
agent("dated", (_self, when: Date) => when)(new Date());
agent("typed", (_self, given: Job, extra?: number) => [given, extra])(job);
// @ts-expect-error a definition is not an agent
c.spawn(seeker);

scenario({
  params: { robots: 5 },
  setup: (_sim, params) => ({ arrived: () => params.robots }),
  // @ts-expect-error there is no such metric
  goals: { fine: (metrics) => metrics.arrived > 1, typo: (metrics) => metrics.arived > 1 },
});

// A complete set of limits stays complete when a release adds one.
export const limits: import("scel").Limits = {
  tupleBytes: 1,
  depth: 1,
  textBytes: 1,
  frameBytes: 1,
  unsentBytes: 1,
  openActions: 1,
};
