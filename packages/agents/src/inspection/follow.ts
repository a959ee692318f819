import type { Cancel } from "#base";
import { decodePredicate, fits, holds, parseTemplate, toPattern } from "#knowledge";
import { select } from "../actions/route.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { RuntimeEvent } from "../events.ts";
import { adminIn } from "./admin-member.ts";
import { idsIn, publicEvent, readableTuple } from "./public-event.ts";
import type { EventFilter, PublicEvent } from "./shapes.ts";

export interface EventSink {
  /** Asked before an event is encoded, so that a reader who wants only a sample pays for no more. */
  wants(type: string): boolean;
  push(event: PublicEvent): void;
}

type Test = (event: RuntimeEvent) => boolean;

function concerning(ensemble: Ensemble, where: string): Test {
  const admin = adminIn(ensemble);
  const predicate = decodePredicate(where, ensemble.limits);
  // One that has left has no attributes to ask, so it counts as it did last.
  const known = new Set(select(admin, predicate).map(({ id }) => id));
  const selects = (id: string): boolean => {
    const members = [...ensemble.names.get(id)];
    if (members.some(({ values }) => holds(predicate, admin.values, values))) known.add(id);
    else if (members.length > 0) known.delete(id);
    return known.has(id);
  };
  return (event) =>
    event.type === "component" && event.change === "left" && ensemble.names.count(event.component) === 0
      ? known.delete(event.component)
      : idsIn(event).some(selects);
}

function carrying(ensemble: Ensemble, template: string): Test {
  const { limits } = ensemble;
  const pattern = toPattern(parseTemplate(template, { limits }), limits);
  // A withheld tuple matches nothing, or a template could be used to guess it.
  return (event) => "tuple" in event && fits(pattern, event.tuple) && readableTuple(ensemble, event) !== undefined;
}

/** Hands a sink the events of one runtime that pass a filter, as the admin may see them. */
export function follow(ensemble: Ensemble, { where, types, template, between }: EventFilter, sink: EventSink): Cancel {
  const tests: Test[] = [];
  if (where !== undefined) tests.push(concerning(ensemble, where));
  if (types !== undefined) tests.push(({ type }) => types.includes(type));
  if (between) tests.push((event) => "subject" in event && event.subject !== event.object);
  if (template !== undefined) tests.push(carrying(ensemble, template));
  const subscription = ensemble.events.subscribe((event) => {
    if (tests.every((passes) => passes(event)) && sink.wants(event.type)) sink.push(publicEvent(ensemble, event));
  });
  return () => subscription.unsubscribe();
}
