import fc from "fast-check";
import { Any, fromTuple, parsePredicate } from "scel";
import { createSimulation } from "scel/sim";
import { expect } from "vitest";
import { attributeValue, condition, textOf } from "../packages/knowledge/test/arbitraries.ts";

const name = fc.constantFrom("a", "b", "c");
const simple = fc.tuple(
  fc.constantFrom("==", "==", "<", ">="),
  name.map((each) => ["object", each]),
  fc.oneof(
    fc.nat(2).map((n) => ["constant", n]),
    name.map((each) => ["subject", each]),
  ),
);
const target = fc.oneof(fc.constant(undefined), fc.nat(), simple, simple, condition);
const head = fc.constantFrom("x", "y", "level");
const branch = fc.record({
  action: fc.constantFrom("get", "get", "qry"),
  template: fc.tuple(
    fc.oneof(head, fc.constant(String)),
    fc.oneof(fc.nat(2), fc.constant(Number)),
    fc.constant(Number),
  ),
  target,
});

export const operation = fc.record({
  kind: fc.constantFrom(
    "put",
    "put",
    "put",
    "wait",
    "wait",
    "wait",
    "try",
    "all",
    "attribute",
    "attribute",
    "time",
    "cancel",
    "join",
    "leave",
    "policy",
  ),
  who: fc.nat(),
  tuple: fc.tuple(head, fc.nat(2)),
  target,
  branches: fc.array(branch, { minLength: 1, maxLength: 3 }),
  time: fc.integer({ min: 1, max: 50 }),
  attribute: fc.tuple(
    fc.constantFrom("a", "b"),
    fc.oneof(fc.nat(2), fc.nat(2), attributeValue, fc.constant(undefined)),
  ),
});

/** Plays operations on the runtime and on a plain model, and expects the same results and the same tuples left. */
export async function compare(model, size, operations) {
  const sim = createSimulation();
  const actual = [];
  const expected = [];
  let made = 0;
  const join = (tuples) => {
    const n = made++;
    const attributes = { a: n % 3, b: n % 2 };
    const component = { id: `c${n}`, attributes: { id: `c${n}`, ...attributes } };
    const level = fromTuple(["level", Number, Number], ([, value]) => value);
    component.handle = sim.component({
      id: component.id,
      attributes: { ...attributes, c: level },
      tuples,
      policy: model.guard?.(component, n),
    });
    model.components.push(component);
    model.tuples.push(...tuples.map((tuple) => ({ holder: component, tuple })));
  };
  const pick = (n) => model.components[n % model.components.length];
  const plainTarget = (each) => (typeof each === "number" ? pick(each).id : each);
  const realTarget = (each) => (Array.isArray(each) ? parsePredicate(textOf(each)) : each);
  while (made < size) join([]);

  for (const [i, step] of operations.entries()) {
    const subject = pick(step.who);
    const { handle } = subject;
    const branches = step.branches.map((each) => ({ ...each, target: plainTarget(each.target) }));
    const [first] = branches;
    const from = realTarget(first.target);
    const tuple = [...step.tuple, i];
    const resolve = (outcome) => {
      expected[i] = outcome;
    };
    const note = (promise) => promise.catch((error) => error.name).then((outcome) => actual.splice(i, 1, outcome));
    actual[i] = expected[i] = "open";
    switch (step.kind) {
      case "put": {
        const to = plainTarget(step.target);
        note(handle.put(tuple, { to: realTarget(to) }));
        resolve(model.put(subject, tuple, to) || (Array.isArray(to) ? 0 : "DeniedError"));
        break;
      }
      case "wait": {
        const controller = new AbortController();
        const choices = branches.map((each, n) => [
          `b${n}`,
          { [each.action]: each.template, from: realTarget(each.target) },
        ]);
        note(handle.choose(Object.fromEntries(choices), { timeout: 4 * step.time, signal: controller.signal }));
        model.waiters.push({ subject, branches, resolve, controller, deadline: model.now + 4 * step.time });
        break;
      }
      case "try":
        note(handle[first.action === "get" ? "tryGet" : "tryQry"](first.template, { from }));
        if (!model.attempt({ subject, branches: [first], resolve: (chosen) => resolve(chosen.tuple) }))
          resolve(undefined);
        break;
      case "all":
        note(handle[`${first.action}All`](first.template, { from }));
        resolve(model.readAll(subject, first));
        break;
      case "attribute":
        handle.setAttribute(...step.attribute);
        subject.attributes[step.attribute[0]] = step.attribute[1];
        break;
      case "policy":
        handle.setPolicy(model.guard?.(subject, step.time));
        break;
      case "time":
        model.pass(step.time);
        break;
      case "cancel": {
        const waiter = model.waiters[step.who % model.waiters.length];
        waiter?.controller.abort();
        model.end(waiter, "AbortError");
        break;
      }
      case "join":
        join([tuple]);
        break;
      case "leave":
        if (model.components.length === 1) break;
        void handle.remove();
        model.components.splice(model.components.indexOf(subject), 1);
        model.tuples = model.tuples.filter(({ holder }) => holder !== subject);
        for (const waiter of model.waiters.filter((each) => each.subject === subject))
          model.end(waiter, "StoppedError");
    }
    model.settle();
    await sim.run({ until: model.now });
  }

  expect(actual).toEqual(expected);
  expect(sim.waiting()).toHaveLength(model.waiters.length);
  await sim.run({ until: model.now + 1000 });
  for (const component of model.components) {
    component.handle.setPolicy(undefined);
    const left = model.tuples.filter(({ holder }) => holder === component).map((entry) => entry.tuple);
    expect(await component.handle.qryAll([Any, Any, Any])).toEqual(left);
  }
}
