import { describeAction, fits, PlainEnsemble } from "./plain-ensemble.ts";
import { afterRefund, afterUse } from "./policies.ts";

const apart = (a, b) => a.runtime !== b.runtime;

function charge(change, component, action, item) {
  if (component.policy?.rule) component.used = change(component.policy, component.used, { action, item });
}

/** Removes one item from a list, and says whether it was there. */
const strike = (list, item) => list.includes(item) && list.splice(list.indexOf(item), 1).length > 0;

/**
 * The semantics across runtimes. Each override is one of the differences that docs/guarantees.md lists, and is named as
 * there. Where that page leaves a choice, `either` makes it, and the test tries all choices until one fits.
 */
export class SpreadEnsemble extends PlainEnsemble {
  /** Picks one of some options. The test sets it. */
  either = undefined;
  /** Whether the search has been in this state before, by other choices. The test sets it. */
  explored = undefined;
  /**
   * Parts of actions that are on their way. `kind` names the method that ends one. Those of one `line` keep their
   * order.
   */
  inFlight = [];
  /** The events of loans between runtimes that have yet to be emitted. */
  owed = [];
  /** The waiters of this step, those that have ended in it too. */
  rivals = [];

  /** Tells apart the states that a step can pass through. */
  get key() {
    const place = (component) => this.components.indexOf(component);
    return JSON.stringify([
      this.now,
      this.outcomes,
      this.hidden.map(({ holder, tuple }) => [place(holder), tuple[2]]).sort(),
      this.events.toSorted(),
      this.components.map(({ used, arrivals }) => [used, arrivals]),
      this.tuples.map(({ holder, tuple }) => [holder.runtime, place(holder), tuple[2]]).sort(([a], [b]) => a - b),
      this.inFlight
        .map(({ line, holder, watcher, tuple }) => [line, place(holder), watcher?.step, tuple[2]])
        .sort(([a], [b]) => a.localeCompare(b)),
      this.loans.map(({ step, entry }) => [step, place(entry.holder)]).sort(),
      this.owed.map(({ event }) => event).sort(),
      [...new Set(this.withheld)].sort(),
    ]);
  }

  begin(...step) {
    super.begin(...step);
    this.rivals = [];
    for (const watcher of this.watchers) watcher.asKnown = this.snapshotOf(watcher.subject);
  }

  /**
   * "Order": a read of all matches goes through the other runtimes, and then through its own. "Reads of all matches":
   * elsewhere, a tuple must be permitted at the start, then by the holder in its turn, and then by the actor in its
   * turn.
   */
  readEach(subject, branch, entries) {
    const { action } = branch;
    const offered = entries
      .filter((entry) => apart(subject, entry.holder) && this.mayHave(subject, branch, entry, true))
      .map((entry) => ({ entry, asItWas: this.snapshotOf(entry.holder) }));
    const before = this.tuples;
    const granted = offered.filter(({ entry }) => {
      const { holder, tuple } = entry;
      if (!this.allows(holder, action, tuple, subject, holder)) return false;
      charge(afterUse, holder, action, tuple);
      if (action === "get") this.tuples = this.tuples.filter((each) => each !== entry);
      return true;
    });
    this.tuples = before;
    for (const { entry } of granted) charge(afterRefund, entry.holder, action, entry.tuple);
    const tuples = [];
    for (const runtimes = [...new Set(granted.map(({ entry }) => entry.holder.runtime))]; runtimes.length > 0; ) {
      const runtime = this.either(runtimes);
      strike(runtimes, runtime);
      for (const { entry, asItWas } of granted.filter((each) => each.entry.holder.runtime === runtime))
        if (this.allows(subject, action, entry.tuple, subject, asItWas))
          tuples.push(this.obtain(subject, action, entry));
    }
    const here = entries.filter(({ holder }) => !apart(subject, holder));
    return [...tuples, ...super.readEach(subject, branch, here)];
  }

  /** "Attributes": the holder knows a taker elsewhere as it was when it accepted the tuple. */
  takerOf({ subject, entry, asItWas }) {
    return apart(subject, entry.holder) ? asItWas.taker : subject;
  }

  /** "Attributes": the taker's policy judges all of a loan's puts first, and sees the holder as it was at the offer. */
  refusalOfStaged(loan, staged) {
    const { subject, entry, asItWas } = loan;
    if (!apart(subject, entry.holder) || staged.length === 0) return super.refusalOfStaged(loan, staged);
    return (
      this.firstRefusal([subject], staged, subject, asItWas.holder) ??
      (entry.holder.gone ? "LeaseLostError" : this.firstRefusal([entry.holder], staged, subject, entry.holder))
    );
  }

  /** "Order": a group put reaches the actor's own runtime first, and other actions may come between its receivers. */
  putToGroup(subject, tuple, target) {
    const group = this.selected(subject, target);
    for (const holder of group.filter((each) => apart(subject, each)))
      this.inFlight.push({ kind: "depart", line: `depart ${holder.runtime}`, subject, tuple, holder, target });
    return group.filter((holder) => !apart(subject, holder) && this.putAt(subject, tuple, holder)).length;
  }

  /** "Namesakes": puts go to the eldest namesake in the actor's runtime, or else in some other, and stay with it. */
  putToName(subject, tuple, name, named) {
    const { partner, refused } = subject.partners?.[name] ?? {};
    const eldest = this.eldest(subject, name ?? subject.id);
    // A refusal does not show which namesake the actor has settled on.
    const here = refused ? undefined : eldest.find((each) => !apart(each, subject));
    const own = name === undefined || name === subject.id;
    const holder = own ? subject : partner && !partner.gone ? partner : (here ?? this.either(eldest));
    const put = { subject, tuple, holder, named: { ...named, name } };
    if (apart(subject, holder)) this.depart(put);
    else this.conclude(put, this.putAt(subject, tuple, holder));
  }

  /** "Actions in flight": the sender's policy is charged for a put until the receiver has refused it. */
  depart(put) {
    const { subject, tuple, holder, target } = put;
    // "Order": the sender's attributes may have changed since the call.
    if (target !== undefined && !this.addresses(subject, target, holder) && this.either([false, true])) return;
    if (this.allows(subject, "put", tuple, subject, holder)) {
      charge(afterUse, subject, "put", tuple);
      this.inFlight.push({ ...put, kind: "arrive", line: `arrive ${holder.runtime}` });
    } else this.conclude(put, this.store(subject, tuple, holder, subject));
  }

  arrive(put) {
    const { subject, tuple, holder } = put;
    charge(afterRefund, subject, "put", tuple);
    const judge = this.allows(holder, "put", tuple, subject, holder) ? undefined : holder;
    this.conclude(put, this.store(subject, tuple, holder, judge));
  }

  /** A put waits while its verdict depends on the charges of the sender's other puts in flight. */
  mustWait({ kind, subject, tuple, holder }) {
    if (kind !== "depart") return false;
    const refunded = this.snapshotOf(subject);
    for (const put of this.inFlight)
      if (put.kind === "arrive" && put.subject === subject) charge(afterRefund, refunded, "put", put.tuple);
    return this.allows(refunded, "put", tuple, subject, holder) !== this.allows(subject, "put", tuple, subject, holder);
  }

  conclude({ subject, holder, named }, stored) {
    if (named === undefined) {
      this.outcomes[this.outcomes.length - 1] += stored ? 1 : 0;
      return;
    }
    this.outcomes[named.step] = stored ? named.stored : "DeniedError";
    const known = subject.partners?.[named.name];
    subject.partners = {
      ...subject.partners,
      [named.name]: stored ? { partner: holder } : { ...known, refused: true },
    };
  }

  /** "Offers": whether another branch's offer may be hiding a tuple just now. */
  mayBeHidden({ holder, tuple }, branch) {
    const wants = (other) =>
      other !== branch && ["get", "take"].includes(other.action) && fits(other.template.with(2, Number), tuple);
    return this.rivals.some(({ subject, branches }) => apart(subject, holder) && branches.some(wants));
  }

  /**
   * "Order": a read gets the oldest match that it sees in some runtime. "Attributes": a holder hears of a change of the
   * reader only after a while, so a tuple that arrives meanwhile may go before one that the change has made available.
   */
  pick(subject, branch, matches) {
    const isNew = ({ tuple, shows }) => tuple[2] === this.outcomes.length - 1 || shows === this.now;
    const shadows = (older, entry) =>
      !apart(older.holder, entry.holder) &&
      !this.mayBeHidden(older, branch) &&
      !(apart(subject, entry.holder) && isNew(entry) && !isNew(older));
    return this.either(matches.filter((entry, i) => !matches.slice(0, i).some((older) => shadows(older, entry))));
  }

  /** The eldest with a name in each runtime. */
  eldest(subject, name) {
    return this.selected(subject, name).filter((each, i, all) => all.findIndex((other) => !apart(other, each)) === i);
  }

  /** "Namesakes": a watch follows the eldest in its own runtime. `receive` drops what others send meanwhile. */
  partner(subject, name) {
    return name === subject.id ? subject : this.eldest(subject, name).find((each) => !apart(each, subject));
  }

  /** "Actions in flight": the holder's policy is charged for an arrival until the watcher has turned it down. */
  show(watcher, entry) {
    const { subject, target, asKnown = subject } = watcher;
    const { holder, tuple } = entry;
    if (!apart(subject, holder)) {
      super.show(watcher, entry);
      return;
    }
    // "Attributes": the holder may not have heard yet of the watcher's latest attributes.
    const changed = this.attributesOf(subject).c !== this.attributesOf(asKnown).c;
    const known = this.either(changed ? [subject, asKnown] : [subject]);
    const follows =
      typeof target === "string"
        ? this.eldest(subject, target).includes(holder)
        : this.addresses(known, target, holder);
    if (follows && this.allows(holder, "qry", tuple, known, holder)) {
      charge(afterUse, holder, "qry", tuple);
      const line = `watch ${holder.runtime} ${subject.runtime}`;
      this.inFlight.push({ kind: "receive", line, watcher, tuple, holder, asItWas: this.snapshotOf(holder) });
    } else if (follows) this.noteRefusal(subject, watcher, holder);
  }

  receive({ watcher, tuple, holder, asItWas }) {
    const { subject, target } = watcher;
    charge(afterRefund, holder, "qry", tuple);
    const hidden = typeof target === "string" && this.partner(subject, target) !== undefined;
    if (!hidden && this.allows(subject, "qry", tuple, subject, asItWas)) {
      this.deliver(watcher, tuple, holder);
      return;
    }
    if (!hidden) this.noteRefusal(subject, watcher, holder);
    // "Events": a holder with nothing to refund may not have expected the watcher to turn anything down.
    if (!watcher.expectedToDecline && !holder.policy?.rule && this.either([false, true]))
      this.events.push(describeAction("qry", tuple, subject, holder));
  }

  watch(watcher) {
    const { subject, target } = watcher;
    const hides = typeof target === "string" && this.partner(subject, target) !== undefined;
    super.watch({ ...watcher, expectedToDecline: subject.policy !== undefined || hides });
  }

  /**
   * The branches that may take effect now. A new choose keeps to the order of its branches, as far as it sees tuples.
   */
  readyBranches(waiter) {
    const ready = waiter.branches.filter((branch) => this.isReady(waiter, branch));
    if (waiter.step < this.outcomes.length - 1) return ready;
    const sure = ready.findIndex(
      (branch) =>
        branch.action === "put" || this.matches(waiter.subject, branch).some((each) => !this.mayBeHidden(each, branch)),
    );
    return sure < 0 ? ready : ready.slice(0, sure + 1);
  }

  /** "Waiters": when one change lets several waiters or branches proceed, any of them may be first. */
  settle() {
    this.rivals = [...new Set([...this.rivals, ...this.waiters])];
    while (!this.explored(this.key)) {
      const arriving = this.inFlight.filter(
        ({ line }, i) => this.inFlight.findIndex((each) => each.line === line) === i,
      );
      const ready = this.waiters.flatMap((waiter) => this.readyBranches(waiter).map((branch) => ({ waiter, branch })));
      const next = this.either([...arriving.filter((each) => !this.mustWait(each)), ...ready]);
      if (next === undefined) return;
      strike(this.inFlight, next);
      if (next.kind === undefined) this.proceed(next.waiter, next.branch);
      else this[next.kind](next);
    }
  }

  /** "Time": between runtimes a deadline holds only to within a round trip, so those of one put come in any order. */
  reach(deadlines) {
    const runtimeOf = ({ entry }) => entry?.holder.runtime;
    const first = this.either([...new Set(deadlines.map(runtimeOf))]);
    super.reach(deadlines.filter((each) => runtimeOf(each) === first));
  }

  /** "Waiters": several tuples that come back from another runtime may all be back before any waiter is served. */
  afterReturn() {}

  /** "Events": that of a take comes when the holder hears that the work has begun, at the latest when it ends. */
  obtain(subject, action, entry) {
    const tuple = super.obtain(subject, action, entry);
    if (action === "take" && apart(subject, entry.holder)) this.owed.push({ event: this.events.pop(), entry });
    return tuple;
  }

  /** "Events": each runtime emits its own, so they have no common order. */
  explains(events) {
    const left = [...events];
    if (!this.events.every((event) => strike(left, event))) return false;
    const isOpen = (owed) => this.loans.some(({ entry }) => entry === owed.entry);
    this.owed = [...this.owed.filter((each) => !isOpen(each)), ...this.owed.filter(isOpen)].filter(
      ({ event }) => !strike(left, event),
    );
    return left.length === 0 && this.owed.every(isOpen);
  }
}
