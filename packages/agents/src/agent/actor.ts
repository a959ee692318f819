import type { Observable } from "rxjs";
import type { Cancel } from "#base";
import { checkFunction, checkOptions, describe, nonNegative } from "#base";
import { type Agent, type Attributes, expose, type Pattern, type Predicate, type Tuple, toPattern } from "#knowledge";
import { type Action, type Policy, toPolicy } from "#policy";
import { After } from "../actions/after.ts";
import { rejected } from "../actions/at-once.ts";
import { denial, enact } from "../actions/authorise.ts";
import { begin, get, put, qry, tryGet, tryQry } from "../actions/begin.ts";
import type { Branch } from "../actions/branch.ts";
import { toBranches } from "../actions/choose.ts";
import { replacePolicy } from "../actions/move-on.ts";
import type { Pending, WaitOptions } from "../actions/pending.ts";
import { ReadAll } from "../actions/read-all.ts";
import { toTarget } from "../actions/route.ts";
import { Run } from "../actions/run.ts";
import { Take } from "../actions/take.ts";
import { Until } from "../actions/until.ts";
import { watch } from "../actions/watch.ts";
import { assignAttribute, toAttributeValue } from "../component/attributes.ts";
import { join, remove } from "../component/life-cycle.ts";
import { type Blueprint, type ComponentSpec, toBlueprint } from "../component/spec.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { Member } from "../ensemble/member.ts";
import type { Actor, AgentHandle, Component, PutOptions, ReadOptions, Self, TakeOptions } from "./api.ts";
import { toAgent } from "./definition.ts";
import { type CleanUp, Execution } from "./execution.ts";
import { Scope } from "./scope.ts";
import { SpawnedAgent } from "./spawned-agent.ts";

const WAIT = ["timeout", "signal"];
const PUT = ["to", ...WAIT];
const READ = ["from", ...WAIT];
const TAKE = [...READ, "lease"];

/**
 * The border between users and the runtime: each member checks its arguments, and hands the action to its branches.
 * Results are `never` here, since only the signatures of `Actor` can tell a template's type.
 */
class ScopedActor implements Actor {
  #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** For sibling packages, whose behaviours need the runtime behind a handle. */
  static scopeOf(actor: Actor): Scope {
    if (#scope in actor) return (actor as ScopedActor).#scope;
    throw new TypeError(`expected a component's handle or an agent's self, not ${describe(actor)}`);
  }

  /** Lets a handle stand for its durable component again, after a simulated restart. */
  static rebind(handle: Actor, scope: Scope): void {
    (handle as ScopedActor).#scope = scope;
  }

  get id(): string {
    return this.#scope.member.id;
  }

  get attributes(): Attributes {
    return this.#scope.member.attributes;
  }

  put(tuple: unknown, options?: PutOptions): Promise<number> {
    return this.#act("put", options, PUT, put, tuple);
  }

  get(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#act("get", options, READ, get, template);
  }

  qry(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#act("qry", options, READ, qry, template);
  }

  tryGet(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#act("tryGet", options, READ, tryGet, template);
  }

  tryQry(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#act("tryQry", options, READ, tryQry, template);
  }

  getAll(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#perform("getAll", options, READ, (pending) => [
      new ReadAll(pending, "get", this.#pattern(template), toTarget(options?.from, "from")),
    ]);
  }

  qryAll(template: unknown, options?: ReadOptions): Promise<never> {
    return this.#perform("qryAll", options, READ, (pending) => [
      new ReadAll(pending, "qry", this.#pattern(template), toTarget(options?.from, "from")),
    ]);
  }

  take(template: unknown, work: unknown, options?: TakeOptions): Promise<never> {
    return this.#perform("take", options, TAKE, (pending) => [
      new Take(pending, this.#pattern(template), toTarget(options?.from, "from"), work, options?.lease),
    ]);
  }

  watch(template: unknown, options: ReadOptions = {}): Observable<never> {
    checkOptions(options, ["from", "signal"], "watch");
    return watch(
      this.#scope,
      this.#pattern(template),
      toTarget(options.from, "from"),
      options.signal,
    ) as Observable<never>;
  }

  until(predicate: Predicate, options?: WaitOptions): Promise<void> {
    return this.#perform("until", options, WAIT, (pending) => [new Until(pending, predicate)]);
  }

  choose(branches: unknown, options?: WaitOptions): Promise<never> {
    return this.#perform("choose", options, WAIT, (pending) => toBranches(pending, branches));
  }

  sleep(milliseconds: number, options?: WaitOptions): Promise<void> {
    return this.#perform("sleep", options, WAIT, (pending) => [
      new After(pending, nonNegative(milliseconds, "the time to sleep")),
    ]);
  }

  run<Result>(agent: Agent<Result>, options?: WaitOptions): Promise<Result> {
    return this.#perform("run", options, WAIT, (pending) => [
      new Run(pending, new Execution(this.#scope.member, toAgent(agent, "the argument of run"), makeSelf)),
    ]);
  }

  spawn<Result>(agent: Agent<Result>): AgentHandle<Result> {
    const scope = this.#scope;
    const { member } = scope;
    if (member.stopped && scope.agent === undefined) throw scope.stoppedError();
    const execution = new Execution(member, toAgent(agent, "the argument of spawn"), makeSelf);
    if (scope.live && !member.stopped) execution.launch();
    else void execution.stop();
    member.ensemble.settle();
    return new SpawnedAgent(execution, scope) as AgentHandle<Result>;
  }

  fresh(): Promise<string> {
    return this.#instant(
      "fresh",
      () => [],
      () => this.#scope.member.random.token(),
    );
  }

  create<A, T>(spec: ComponentSpec<A, T>): Promise<Component> {
    const { ensemble } = this.#scope.member;
    let blueprint: Blueprint;
    const item = (): Tuple => {
      blueprint = toBlueprint(ensemble, spec);
      return [blueprint.id];
    };
    return this.#instant("new", item, () => addComponent(ensemble, blueprint));
  }

  attribute<T>(name: string): T {
    return expose(this.#scope.member.values[name]) as T;
  }

  setAttribute(name: string, value: unknown): void {
    const member = this.#changing();
    if (member === undefined) return;
    if (typeof name !== "string") throw new TypeError(`an attribute's name must be a string, not ${describe(name)}`);
    if (name === "id") throw new TypeError(`the id of component "${member.id}" never changes`);
    if (member.followers?.some((follower) => follower.name === name)) {
      throw new TypeError(`attribute "${name}" of component "${member.id}" follows a tuple; put a tuple to change it`);
    }
    assignAttribute(member, name, toAttributeValue(member.ensemble, name, value));
    member.ensemble.settle();
  }

  setPolicy(policy: Policy | undefined): void {
    const member = this.#changing();
    if (member === undefined) return;
    replacePolicy(member, policy === undefined ? undefined : toPolicy(policy, "the argument of setPolicy"));
    member.ensemble.settle();
  }

  now(): number {
    return this.#scope.member.ensemble.clock.now();
  }

  random(): number {
    return this.#scope.member.random.next();
  }

  /** The member to change, or undefined if the change comes from an agent whose stop is complete. */
  #changing(): Member | undefined {
    const scope = this.#scope;
    if (scope instanceof Execution && scope.superseded) return undefined;
    const objection = scope instanceof Execution && scope.live ? scope.objection() : undefined;
    if (objection !== undefined) throw objection;
    return scope.member;
  }

  #pattern(template: unknown): Pattern {
    return toPattern(template, this.#scope.member.ensemble.limits);
  }

  #perform(
    name: string,
    options: WaitOptions | undefined,
    known: readonly string[],
    branchesOf: (pending: Pending) => Branch[],
  ): Promise<never> {
    return this.#act(name, options, known, begin, branchesOf);
  }

  #act<Argument, Options extends WaitOptions>(
    name: string,
    options: Options | undefined,
    known: readonly string[],
    action: (scope: Scope, argument: Argument, options: Options | undefined) => Promise<unknown>,
    argument: Argument,
  ): Promise<never> {
    const scope = this.#scope;
    const refusal = scope.refusal();
    if (refusal !== undefined) return refusal;
    let promise: Promise<unknown>;
    try {
      if (options !== undefined) checkOptions(options, known, name);
      promise = action(scope, argument, options);
    } catch (error) {
      promise = rejected(scope.member, error);
    }
    scope.member.ensemble.settle();
    return promise as Promise<never>;
  }

  /** An action that concerns only the component itself, and never waits. */
  #instant(action: Action, itemOf: () => Tuple, effect: () => unknown): Promise<never> {
    const { member } = this.#scope;
    return this.#perform(action, undefined, WAIT, (pending) => {
      const item = Object.freeze(itemOf());
      const refusal = denial(action, item, member, member);
      if (refusal !== undefined) throw refusal;
      enact(action, item, member, member);
      pending.resolve(effect());
      return [];
    });
  }
}

export const { scopeOf } = ScopedActor;

class Handle extends ScopedActor implements Component {
  remove(): Promise<void> {
    return remove(scopeOf(this).member);
  }
}

class AgentSelf extends ScopedActor implements Self {
  readonly #execution: Execution;

  constructor(execution: Execution) {
    super(execution);
    this.#execution = execution;
  }

  get signal(): AbortSignal {
    return this.#execution.signal;
  }

  onStop(cleanUp: CleanUp): Cancel {
    checkFunction(cleanUp, "the argument of onStop");
    return this.#execution.onStop(cleanUp);
  }
}

/** The actions of a member that never joins, and so has no handle. */
export function actorOf(member: Member): Actor {
  return new ScopedActor(new Scope(member));
}

const makeSelf = (execution: Execution): Self => new AgentSelf(execution);

/** Brings a checked component to life, and returns its handle. */
export function addComponent(ensemble: Ensemble, blueprint: Blueprint, earlier?: Component): Component {
  const member = join(ensemble, blueprint);
  const scope = new Scope(member);
  const handle = earlier ?? member.handle ?? new Handle(scope);
  ScopedActor.rebind(handle, scope);
  member.handle = handle;
  for (const agent of blueprint.agents) new Execution(member, agent, makeSelf).launch();
  ensemble.settle();
  return handle;
}
