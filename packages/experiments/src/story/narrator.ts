import {
  type Member,
  type MemberView,
  type RuntimeCore,
  type RuntimeEvent,
  StoppedError,
  type Target,
  type TracedAction,
} from "#agents";
import { equal, formatTuple, formatValue, type Tuple, type Value } from "#knowledge";
import { formatTime, isFault, lengthOf, type Move, type ScenarioRun, type StepTracer } from "#sim";

/** One row in the story of a failure. */
export interface StoryStep {
  readonly time: number;
  /** A component's id, or for a fault the name of a runtime. */
  readonly component: string;
  /** Null for what no agent did. */
  readonly agent: string | null;
  /** Such as `get ("fork", 1) from "table"`. */
  readonly action: string;
  /** Such as a tuple, `nothing` or `waits`. It may be empty. */
  readonly result: string;
  /** The name that an action addresses. */
  readonly target: string | null;
}

type Row = { -readonly [Key in keyof StoryStep]: StoryStep[Key] };

/** A story keeps its last rows. */
const MOST_ROWS = 2000;
const NETWORK = "the network";
const WAITS = "waits";

function phraseOf(action: TracedAction): string | undefined {
  const { intents } = action;
  if (!intents.some((intent) => "target" in intent || intent.kind === "until")) return undefined;
  const text = action.describe();
  if (!intents.some(({ kind }) => kind === "otherwise")) return text;
  return intents.length === 2 && /^(get|qry) /.test(text)
    ? `try${text[0]?.toUpperCase()}${text.slice(1)}`
    : `${text}, if ready`;
}

function resultOf(phrase: string, { intents }: TracedAction, result: unknown): string {
  if (intents[0]?.kind === "members") return (result as MemberView[]).map(({ id }) => id).join(", ") || "nobody";
  if (typeof result === "number") {
    if (typeof Reflect.get(intents[0] ?? {}, "target") === "object") return `stored at ${result}`;
    return result === 0 ? "expires unstored" : "stored";
  }
  if (result === undefined) return phrase.startsWith("until") ? "holds" : "nothing";
  if (!Array.isArray(result)) {
    const { branch, tuple } = result as { branch: string; tuple?: Tuple };
    return tuple === undefined ? `chose ${branch}` : `chose ${branch}: ${formatTuple(tuple)}`;
  }
  return /^\w+All /.test(phrase) ? result.map(formatTuple).join(", ") || "nothing" : formatTuple(result);
}

/** Tells a run as a table of who did what. */
export class Narrator implements StepTracer {
  /** How many rows were dropped from the start. */
  omitted = 0;
  readonly #rows: Row[] = [];
  /** The actions under way, each with its first row and the step that this was in. */
  readonly #open = new Map<TracedAction, { readonly row: Row; step: number; lent?: Tuple }>();
  #run: Parameters<StepTracer["attach"]>[0] | undefined;
  #sim: ScenarioRun["sim"] | undefined;
  #move: Move | undefined;
  #step = 0;
  #broadcasts = false;
  #dropped = 0;

  get steps(): StoryStep[] {
    this.#tellLosses();
    this.#trim(MOST_ROWS);
    return [...this.#rows];
  }

  listenTo({ sim }: ScenarioRun): void {
    this.#sim = sim;
    const listen = (core: RuntimeCore): unknown => core.events.subscribe((event) => this.#heard(core, event));
    listen(sim.cores[0]);
    sim.births.subscribe((core) => {
      if (this.#move !== undefined) this.#tell(this.#nameOf(core), null, "the runtime starts");
      listen(core);
    });
  }

  /** Tells of a frame that does not arrive once and with the least latency. */
  frameTook(frame: string, delays: readonly number[]): void {
    const fate = delays.length === 0 ? "is lost" : `arrives after ${delays.map(formatTime).join(" and ")}`;
    this.#tell(NETWORK, null, `a ${frame.replace(/ \d+$/, "")}`, fate);
  }

  attach(run: Parameters<StepTracer["attach"]>[0]): void {
    this.#run = run;
  }

  runs(move: Move): void {
    this.#tellLosses();
    this.#move = move;
    this.#step++;
    if (!isFault(move)) return;
    const { index } = this.#sim?.cores.find((core) => this.#nameOf(core) === move.runtime) ?? {};
    const ids = [...(index?.members ?? [])].map(({ id }) => id).join(", ");
    const runtime = ids === "" || ids === move.runtime ? "the runtime" : `the runtime of ${ids}`;
    const length = formatTime(lengthOf(move, this.#sim?.cores[0].environment.sessionTimeout ?? 0));
    this.#tell(
      move.runtime,
      null,
      move.kind === "crash" ? `${runtime} crashes` : `${runtime} is cut off for ${length}`,
    );
  }

  began(action: TracedAction): void {
    const phrase = phraseOf(action);
    if (phrase === undefined) return;
    const { member, agent = null } = action.scope;
    const [first] = action.intents;
    const target = action.intents.length <= 2 && first && "target" in first ? first.target : undefined;
    const row = this.#tell(member.id, agent, phrase, first?.kind === "watch" ? "begins" : WAITS, target);
    this.#open.set(action, { row, step: this.#step });
  }

  received(action: TracedAction, tuple: Tuple): void {
    const open = this.#open.get(action);
    if (open === undefined) return;
    const watches = action.intents[0]?.kind === "watch";
    if (!watches) open.lent = tuple;
    if (watches) open.step = -1;
    this.#settle(action, `${watches ? "sees" : "borrows"} ${formatTuple(tuple)}`);
  }

  ended(action: TracedAction, outcome: { readonly result: unknown } | { readonly error: unknown }): void {
    const open = this.#open.get(action);
    if (open === undefined) return;
    const { row, lent } = open;
    if (!("error" in outcome))
      this.#settle(action, lent ? `is done with ${formatTuple(lent)}` : resultOf(row.action, action, outcome.result));
    else if (outcome.error !== undefined && !(outcome.error instanceof StoppedError))
      this.#settle(action, `fails with ${outcome.error instanceof Error ? outcome.error.name : "an error"}`);
    this.#open.delete(action);
  }

  broadcast(sender: Member, tuple: Tuple, target: Target | undefined): void {
    this.#broadcasts = true;
    this.#tell(sender.id, this.#agentAt(sender), `broadcast ${formatTuple(tuple)}`, "", target);
  }

  setsAttribute(member: Member, name: string, value: Value | undefined): void {
    if (member.state === "forming" || equal(member.values[name], value)) return;
    const agent = member.derives(name) ? null : this.#agentAt(member);
    this.#tell(member.id, agent, value === undefined ? `${name} is removed` : `${name} = ${formatValue(value)}`);
  }

  /** Between runtimes, an action takes effect at its holder in another step than the one in which its agent hears of it. */
  movedTuple(member: Member, tuple: Tuple, present: boolean): void {
    const move = this.#move;
    if (move === undefined || isFault(move) || move.scope !== undefined || member.state !== "active") return;
    if (member.core.peers === undefined || (move.kind === "timer" && member.sensors !== undefined)) return;
    this.#tell(member.id, null, `${present ? "gains" : "hands out"} ${formatTuple(tuple)}`);
  }

  waits(): void {}
  stoppedWaiting(): void {}
  involved(): void {}
  readAttribute(): void {}
  calledOut(): void {}
  reshaped(): void {}
  cancelled(): void {}
  drew(): void {}
  judging(): void {}
  measured(): void {}

  #heard(core: RuntimeCore, event: RuntimeEvent): void {
    if (event.type === "denial")
      this.#tell(event[event.by], null, `its policy refuses ${event.action} ${event.asked} by ${event.subject}`);
    if (event.type === "doubt")
      this.#tell(this.#nameOf(core), null, `${formatTuple(event.tuple)} of ${event.holder} is in doubt`, event.reason);
    if (event.type === "expiry") this.#tell(event.holder, null, `${formatTuple(event.tuple)} expires`);
    if (event.type === "loan" && event.change === "dead")
      this.#tell(event.holder, null, `${formatTuple(event.tuple)} becomes a dead letter`, event.reason);
    if (event.type === "peer" && event.change === "left")
      this.#tell(this.#nameOf(core), null, "a session ends", event.reason);
    if (event.type === "agent" && event.change === "failed") this.#tell(event.component, event.agent, "throws");
    if (event.type === "component" && event.change === "left") this.#tell(event.component, null, "is removed");
  }

  /** The losses of a field would drown the story, so it tells of losses only in a run that broadcasts. */
  #tellLosses(): void {
    const lost = (this.#sim?.traffic.dropped ?? 0) - this.#dropped;
    this.#dropped += lost;
    if (lost > 0 && this.#broadcasts)
      this.#tell(NETWORK, null, lost === 1 ? "a copy of a message" : `${lost} copies of messages`, "lost");
  }

  #nameOf(core: RuntimeCore): string {
    return this.#run?.names.ofRuntime(core) ?? "";
  }

  #agentAt(member: Member): string | null {
    const scope = this.#move && !isFault(this.#move) ? this.#move.scope : undefined;
    return scope?.member === member ? (scope.agent ?? null) : null;
  }

  /** An outcome that comes at once goes into its action's row, and a later one gets a row of its own. */
  #settle(action: TracedAction, result: string): void {
    const open = this.#open.get(action);
    if (open?.step === this.#step) open.row.result = result;
    else if (open !== undefined)
      this.#tell(open.row.component, open.row.agent, open.row.action, result, open.row.target ?? undefined);
    if (open !== undefined) open.step = -1;
  }

  #tell(component: string, agent: string | null, action: string, result = "", target?: Target): Row {
    const row = {
      time: this.#run?.now() ?? 0,
      component,
      agent,
      action,
      result,
      target: typeof target === "string" ? target : null,
    };
    // The story begins after the set-up, and ends where an invariant breaks.
    if ((this.#move !== undefined || component === NETWORK) && !this.#sim?.halted) this.#rows.push(row);
    if (this.#rows.length >= 2 * MOST_ROWS) this.#trim(MOST_ROWS);
    return row;
  }

  #trim(most: number): void {
    this.omitted += this.#rows.splice(0, Math.max(0, this.#rows.length - most)).length;
  }
}
