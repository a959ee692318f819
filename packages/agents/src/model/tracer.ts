import type { Pattern, Predicate, Tuple, Value } from "#knowledge";
import type { ActionScope } from "./action-scope.ts";
import type { RuntimeCore } from "./core.ts";
import type { Member } from "./member.ts";
import type { Target } from "./waiter.ts";

/** What one branch of an action asks for. */
export type Intent =
  | { readonly kind: "put"; readonly tuple: Tuple; readonly target: Target | undefined }
  | { readonly kind: "get" | "take" | "qry" | "watch"; readonly pattern: Pattern; readonly target: Target | undefined }
  | { readonly kind: "members"; readonly target: Predicate }
  | { readonly kind: "until"; readonly predicate: Predicate }
  /** `otherwise` is ready when nothing else is, and `rounds` starts a field or a pattern. */
  | { readonly kind: "time" | "otherwise" | "run" | "rounds" };

/** An agent, or a component's handle. */
export interface TracedScope extends ActionScope {
  readonly member: Member;
}

export interface TracedAction {
  readonly scope: TracedScope;
  readonly intents: readonly Intent[];
  describe(): string;
}

/** Hears of all that a runtime reads and changes, as it happens. Verification learns from it which steps commute. */
export interface Tracer {
  began(action: TracedAction): void;
  /** The action cannot take effect yet. */
  waits(action: TracedAction): void;
  stoppedWaiting(action: TracedAction): void;
  /** A `take` has got its tuple, or a `watch` an arrival. */
  received(action: TracedAction, tuple: Tuple): void;
  ended(action: TracedAction, outcome: { readonly result: unknown } | { readonly error: unknown }): void;
  broadcast(sender: Member, tuple: Tuple, target: Target | undefined): void;
  /** The scope's code runs, or depends on when this step happens. */
  involved(scope: TracedScope): void;
  /** Without a name, all attributes are read. */
  readAttribute(member: Member, name: string | undefined): void;
  /** It is called before the change, also if the value stays the same. */
  setsAttribute(member: Member, name: string, value: Value | undefined): void;
  /** A tuple has come or gone. One that an actuator consumes only comes. */
  movedTuple(member: Member, tuple: Tuple, present: boolean): void;
  /** Code of the scenario is called: an actuator, or a subscriber to events. */
  calledOut(callee: "actuator" | "subscriber"): void;
  /** A component has joined or left, a policy was replaced or an agent stopped. That may bear on any action there. */
  reshaped(core: RuntimeCore): void;
}
