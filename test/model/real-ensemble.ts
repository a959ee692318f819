import { fromTuple, parsePredicate } from "scel";
import { formatTuple, TupleSpace } from "scel/knowledge";
import { createSimulation } from "scel/sim";
import { CoreHost, scopeOf } from "#agents";
import { DEFAULT_LIMITS } from "#base";
import { toPattern } from "#knowledge";
import { RealWorld } from "../../packages/admin/src/ensemble/real-world.ts";
import { SimulatedWorld } from "../../packages/admin/src/ensemble/simulated-world.ts";
import { textOf } from "../../packages/knowledge/test/arbitraries.ts";
import { realPolicy } from "./policies.ts";

/** The virtual time of one step. All that a step sets off is over before half of it, when timeouts expire. */
const STEP = 1000;

const realTarget = (target) => (Array.isArray(target) ? parsePredicate(textOf(target)) : target);

/** Counts its arrivals, so that a tuple which is taken at once still shows where it was. */
class CountingSpace extends TupleSpace {
  arrivals = 0;

  add(item) {
    this.arrivals += item.returns === 0 ? 1 : 0;
    super.add(item);
  }
}

/** The runtime under test, with the methods that the model has. */
export class RealEnsemble {
  components = [];
  outcomes = [];
  events = [];
  withheld = new Set();
  #sim;
  #hosts;
  #admin;
  #controllers = [];
  #works = [];

  /** The admin is that of a simulation, or the one that a deployed runtime serves, which acts as a member does. */
  constructor({ runtimes, admin }, seed) {
    const sim = createSimulation({ seed, latency: [1, 4], sessionTimeout: 1000 * STEP });
    this.#sim = sim;
    this.#hosts = [sim, ...Array.from({ length: runtimes - 1 }, () => sim.runtime())];
    this.#admin = admin === "deployed" ? new RealWorld(new CoreHost(sim.cores[0])) : new SimulatedWorld(sim);
    sim.events.subscribe(({ type, action, subject, object, tuple, asked, by }) => {
      if (type === "action") this.events.push(`${subject} ${action} ${formatTuple(tuple)} at ${object}`);
      else if (type !== "denial") return;
      else if (action === "put") this.events.push(`${subject} put ${asked} at ${object} is refused by the ${by}`);
      else this.withheld.add(`${subject} ${action} ${asked} at ${object}`);
    });
  }

  get waiting() {
    return this.#sim.waiting().length;
  }

  /** Each component's tuples, attributes and the state of its policy. */
  get state() {
    return this.components.map(({ handle, repository }) => ({
      tuples: repository.all().map(({ tuple }) => tuple),
      arrivals: repository.arrivals,
      c: handle.attribute("c"),
      used: scopeOf(handle).member.policy?.used,
    }));
  }

  join(id, attributes, runtime, policy, tuples) {
    const repository = new CountingSpace();
    const c = fromTuple(["level", Number, Number], ([, value]) => value);
    const spec = { id, attributes: { ...attributes, c }, tuples, repository, policy: realPolicy(policy) };
    this.components.push({ repository, handle: this.#hosts[runtime].component(spec) });
  }

  async play(step, i) {
    const { handle } = this.components[step.who];
    const controller = new AbortController();
    const { signal } = controller;
    const [first] = step.branches;
    const from = realTarget(first.target);
    const note = (promise, outcomeOf = (result) => result) =>
      promise
        .then(outcomeOf, (error) => error.name)
        .then((outcome) => {
          this.outcomes[i] = outcome;
        });
    this.#controllers[i] = controller;
    this.outcomes[i] = step.kind === "watch" ? [] : "open";
    this.events = [];
    switch (step.kind) {
      case "groupPut":
        note(handle.put(step.tuple, { to: realTarget(step.target) }));
        break;
      case "adminPut":
        note(this.#admin.put(step.tuple, realTarget(step.target), signal));
        break;
      case "adminRead": {
        const request = { action: first.action, pattern: toPattern(first.template, DEFAULT_LIMITS), target: from };
        note(this.#admin.read(request, undefined, signal), (tuple) => (tuple ? { label: "b0", tuple } : "AbortError"));
        break;
      }
      case "wait":
        note(this.#wait(handle, step.branches, i, { signal, timeout: (step.patience + 0.5) * STEP }));
        break;
      case "try":
        note(handle[first.action === "get" ? "tryGet" : "tryQry"](first.template, { from }));
        break;
      case "all":
        note(handle[`${first.action}All`](first.template, { from }));
        break;
      case "watch":
        handle.watch(first.template, { from, signal }).subscribe((tuple) => this.outcomes[i].push(tuple));
        break;
      case "finish":
        this.#works[step.of]?.(step.succeeds);
        break;
      case "cancel":
        this.#controllers[step.of]?.abort();
        break;
      case "attribute":
        handle.setAttribute(...step.attribute);
        break;
      case "policy":
        handle.setPolicy(realPolicy(step.policy));
        break;
      case "join":
        this.join(...step.component);
        break;
      case "leave":
        void this.components.splice(step.who, 1)[0].handle.remove();
    }
    await this.#sim.run({ until: (i + 1) * STEP });
  }

  close() {
    return this.#sim.close();
  }

  /** One branch is a plain action, and several are a `choose`. */
  async #wait(handle, branches, i, options) {
    const workOf =
      (label) =>
      (tuple, { attempt }) =>
        new Promise((resolve, reject) => {
          this.outcomes[i] = { label, working: tuple, attempt };
          this.#works[i] = (succeeds) => (succeeds ? resolve(tuple) : reject(new RangeError()));
        });
    const choiceOf = ({ label, action, template, tuple, target }) =>
      action === "put"
        ? { put: tuple, to: target }
        : { [action]: template, from: realTarget(target), ...(action === "take" && { work: workOf(label) }) };
    if (branches.length > 1) {
      const choices = Object.fromEntries(branches.map((branch) => [branch.label, choiceOf(branch)]));
      const { branch, tuple } = await handle.choose(choices, options);
      return { label: branch, tuple };
    }
    const [{ label, action, template, tuple, target }] = branches;
    if (action === "put") return handle.put(tuple, { to: target, ...options }).then(() => ({ label, tuple }));
    const read = { from: realTarget(target), ...options };
    return {
      label,
      tuple: await (action === "take" ? handle.take(template, workOf(label), read) : handle[action](template, read)),
    };
  }
}
