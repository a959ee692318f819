import { type Agent, agent, type Self } from "scel";
import { inRounds, scopeOf } from "#agents";
import { checkFunction, checkOptions, describe, positive } from "#base";
import { Predicate } from "#knowledge";
import { Participant } from "./participant.ts";

export interface FieldOptions<Result> {
  /** The attribute that holds the result. Components whose fields have one name run them together. */
  readonly name: string;
  /** Milliseconds between rounds. The default is 1,000. */
  readonly period?: number | undefined;
  /** Milliseconds for which a neighbour's message counts. The default is three periods. */
  readonly retention?: number | undefined;
  /** Only neighbours that satisfy this count. */
  readonly among?: Predicate | undefined;
  /** Is called after each round that did not throw, to steer by its result. */
  readonly act?: ((result: Result, self: Self) => unknown) | undefined;
}

/** The options, checked. */
export interface FieldSettings extends FieldOptions<never> {
  readonly program: () => unknown;
  readonly period: number;
  readonly retention: number;
}

function toSettings(program: () => unknown, options: FieldOptions<never>): FieldSettings {
  checkFunction(program, "a field's program");
  checkOptions(options, ["name", "period", "retention", "among", "act"], "fieldAgent");
  const { name, among, act } = options;
  if (typeof name !== "string" || name === "" || name === "id")
    throw new TypeError(`a field's name must name an attribute other than id, not ${describe(name)}`);
  if (among !== undefined && !(among instanceof Predicate))
    throw new TypeError(`among must be a predicate, such as where\`team == this.team\`, not ${describe(among)}`);
  if (act !== undefined) checkFunction(act, "act");
  const period = positive(options.period ?? 1000, "a field's period");
  const { retention = 3 * period } = options;
  if (retention !== Infinity) positive(retention, "a field's retention");
  return { program, name, period, retention, among, act };
}

/**
 * An agent that runs a field program in rounds, and publishes the result as an attribute for as long as it runs. Any
 * number of components may run the same one. Policies judge its messages as a `put` of `("field", name)`.
 *
 * @example
 * const gradient = fieldAgent(() => distanceTo(sense("source", false)), { name: "distance" });
 * sim.component({ id: "r1", attributes: { position: [0, 0], source: true }, agents: [gradient] });
 */
export function fieldAgent<Result>(program: () => Result, options: FieldOptions<Result>): Agent<void> {
  const settings = toSettings(program, options);
  return agent(`field ${settings.name}`, (self) => inRounds(scopeOf(self), () => new Participant(self, settings)))();
}
