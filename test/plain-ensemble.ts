import { plainly } from "../packages/knowledge/test/arbitraries.ts";

const fits = (template, tuple) =>
  template.length === tuple.length &&
  template.every((field, i) =>
    typeof field === "function" ? typeof tuple[i] === field.name.toLowerCase() : field === tuple[i],
  );

/**
 * The semantics with no index at all: one list of tuples, one list of waiters, and after every change a retry of
 * every waiter, longest first. A target is undefined, a name, or a tree for `plainly`.
 */
export class PlainEnsemble {
  components = [];
  tuples = [];
  waiters = [];
  now = 0;

  attributesOf(component) {
    const level = this.tuples.findLast(({ holder, tuple }) => holder === component && tuple[0] === "level");
    return { ...component.attributes, ...(level && { c: level.tuple[1] }) };
  }

  addresses(subject, target, object) {
    if (target === undefined) return subject === object;
    if (typeof target === "string") return object.id === target;
    return object !== subject && plainly(target, this.attributesOf(subject), this.attributesOf(object)) === true;
  }

  /** Whether policies let the action happen. If so, and `enact`, it counts against them. */
  permits() {
    return true;
  }

  put(subject, tuple, target) {
    const objects = this.components.filter((object) => this.addresses(subject, target, object));
    let count = 0;
    for (const holder of objects) {
      if (!this.permits("put", tuple, subject, holder, true)) continue;
      this.tuples.push({ holder, tuple });
      count++;
    }
    return count;
  }

  matches(subject, { action, template, target }) {
    return this.tuples.filter(
      ({ holder, tuple }) =>
        fits(template, tuple) &&
        this.addresses(subject, target, holder) &&
        this.permits(action, tuple, subject, holder),
    );
  }

  obtain(subject, action, entry) {
    this.permits(action, entry.tuple, subject, entry.holder, true);
    if (action === "get") this.tuples.splice(this.tuples.indexOf(entry), 1);
    return entry.tuple;
  }

  readAll(subject, branch) {
    const addressed = this.components.filter((holder) => this.addresses(subject, branch.target, holder));
    return addressed.flatMap((holder) =>
      this.tuples
        .filter((entry) => entry.holder === holder && fits(branch.template, entry.tuple))
        .flatMap((entry) =>
          this.permits(branch.action, entry.tuple, subject, holder) ? [this.obtain(subject, branch.action, entry)] : [],
        ),
    );
  }

  attempt({ subject, branches, resolve }) {
    for (const [i, branch] of branches.entries()) {
      const [entry] = this.matches(subject, branch);
      if (entry === undefined) continue;
      resolve({ branch: `b${i}`, tuple: this.obtain(subject, branch.action, entry) });
      return true;
    }
    return false;
  }

  end(waiter, outcome) {
    if (!this.waiters.includes(waiter)) return;
    this.waiters.splice(this.waiters.indexOf(waiter), 1);
    waiter.resolve(outcome);
  }

  settle() {
    for (;;) {
      const served = this.waiters.findIndex((waiter) => this.attempt(waiter));
      if (served < 0) return;
      this.waiters.splice(served, 1);
    }
  }

  pass(time) {
    this.now += time;
    for (const waiter of this.waiters.filter(({ deadline }) => deadline <= this.now)) this.end(waiter, "TimeoutError");
  }
}
