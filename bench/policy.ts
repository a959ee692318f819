import { createRuntime, type Policy } from "scel";
import { sacpl } from "scel/policy";
import { ensure, type Finding, ratio, type Workload } from "./measure.ts";

/** No rule can be left out for a put or a get, and the one that permits comes last, so all ten are evaluated. */
const TEN_RULES = sacpl`
  <deny; target: { in(subject.id, ["mallory", "eve", "trudy"]) }>
  d-o <deny; target: { less-than(subject.battery, 5) }>
  d-o <deny; target: { pattern-match(item, ("secret", ?value)) }>
  d-o <deny; target: { not-equal(subject.site, object.site) }>
  d-o <deny; target: { greater-than(object.level, subject.level + 2) }>
  d-o <deny; target: { equal(subject.role, "guest") and not-in(subject.id, object.crew) }>
  d-o <deny; target: { pattern-match(item, ("job", ?n:string)) }>
  d-o <deny; target: { equal(object.locked, true) or equal(subject.locked, true) }>
  d-o <deny; target: { greater-than-or-equal(subject.strikes, 3) }>
  d-o <permit; target: { in(subject.id, object.crew) }>
`;

const ATTRIBUTES = {
  battery: 80,
  site: "north",
  level: 1,
  role: "worker",
  locked: false,
  strikes: 0,
  crew: ["worker", "store"],
};

/** With no workers, the store acts on itself. */
async function putAndGet(policy: Policy | undefined, workers: number): Promise<Workload> {
  const runtime = await createRuntime();
  const store = runtime.component({ id: "store", attributes: ATTRIBUTES, policy });
  const actors = Array.from({ length: workers }, () => runtime.component({ id: "worker", attributes: ATTRIBUTES }));
  const [to, from] = workers === 0 ? [] : [{ to: "store" }, { from: "store" }];
  const refused = await (actors[0] ?? store).put(["secret", 1], to).then(
    () => false,
    () => true,
  );
  ensure(refused === (policy !== undefined), "the policy to be in force");
  return async (count) => {
    for (let i = 0; i < count; i++) {
      const actor = actors[i % (workers || 1)] ?? store;
      await actor.put(["job", i], to);
      await actor.get(["job", Number], from);
    }
  };
}

async function compared(name: string, workers: number, least?: number): Promise<Finding> {
  return ratio(
    `put + get ${name}, ten rules against none`,
    await putAndGet(TEN_RULES, workers),
    await putAndGet(undefined, workers),
    least,
  );
}

export async function* policy(): AsyncIterable<Finding> {
  yield compared("locally", 0, 0.5);
  yield compared("by another component", 1, 0.5);
  yield compared("by ten components in turn", 10);
}
