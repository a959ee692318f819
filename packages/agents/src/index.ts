export type { GivenLimits as Limits } from "#base";
export { InvalidValueError, LimitError, ParseError, StoreError } from "#base";
export type { Attributes, Hole, Match, Point, Template, Tuple, Value } from "#knowledge";
export { Agent, Any, distance, hole, Predicate, parsePredicate, parseTemplate, where } from "#knowledge";
export type { Policy } from "#policy";
export { NetworkError, type Port } from "#ports";
export type { WaitOptions } from "./actions/pending.ts";
export type { Loan } from "./actions/take.ts";
export type { Actor, AgentHandle, Component, PutOptions, ReadOptions, Self, TakeOptions } from "./agent/api.ts";
export { type AgentDefinition, agent } from "./agent/definition.ts";
export { type Actuator, actuator } from "./component/actuator.ts";
export { type DerivedAttribute, fromTuple } from "./component/attributes.ts";
export { type Sensor, sensor } from "./component/sensor.ts";
export type { ComponentSpec } from "./component/spec.ts";
export type { Target } from "./ensemble/waiter.ts";
export {
  ComponentError,
  DeniedError,
  LeaseLostError,
  SessionLostError,
  StoppedError,
  TimeoutError,
  UnknownAgentError,
} from "./errors.ts";
export type { RuntimeEvent } from "./events.ts";
export type { Host, Waiting } from "./host.ts";
export { createRuntime, type Runtime, type RuntimeOptions } from "./runtime.ts";
