import { parseTemplate, type Target, type Tuple } from "scel";
import type { Limits } from "#base";
import { type Infer, schema as s } from "#base";
import { decodePredicate, decodeTuple, Hole, type Pattern, snapshotTuple, toPattern } from "#knowledge";
import { decodePattern, encodeTuple } from "#protocol";
import { absent } from "../ensemble/components.ts";
import type { World } from "../ensemble/world.ts";
import { Problem } from "../http/problem.ts";
import { API, type Route, route } from "../http/route.ts";
import { closed, described } from "../http/schema.ts";

const FIELDS = s.list(s.anything);
const TUPLE = described(s.either(FIELDS, s.text), 'A list of values, or text such as ("job", 7)');
const TEMPLATE = described(
  s.either(s.text, FIELDS),
  'Text such as ("job", ?n), or a list with holes as {"$hole": "any"}',
);
const TARGET = described(closed({ id: s.optional(s.text), where: s.optional(s.text) }), "Exactly one of the two");
/** No timer of Node's runs longer. */
const TIMEOUT = described(s.between(0, 2 ** 31 - 1), "Real milliseconds. Without it, it waits while the client does.");

function toTarget(name: string, { id, where }: Infer<typeof TARGET>, limits: Limits): Target {
  if (where === undefined && id !== undefined) return id;
  if (where !== undefined && id === undefined) return decodePredicate(where, limits);
  throw new Problem(400, `body.${name} must have exactly one of "id" and "where"`);
}

function toTemplate(input: Infer<typeof TEMPLATE>, limits: Limits, source = "template"): Pattern {
  return typeof input === "string"
    ? toPattern(parseTemplate(input, { limits, source }), limits)
    : decodePattern(input, limits);
}

function toTuple(input: Infer<typeof TUPLE>, limits: Limits): Tuple {
  if (typeof input !== "string") return decodeTuple(input, limits);
  const fields = toTemplate(input, limits, "tuple");
  if (fields.some((field) => field instanceof Hole))
    throw new Problem(400, "a tuple has no holes; only a template does");
  return snapshotTuple(fields, "tuple", limits);
}

export function actionRoutes(world: World): Route[] {
  const { limits } = world.home;
  const read = (action: "get" | "qry", summary: string): Route =>
    route({
      method: "POST",
      path: `${API}/${action}`,
      summary,
      body: closed({ template: TEMPLATE, from: s.optional(TARGET), timeout: s.optional(TIMEOUT) }),
      answer: s.record({ tuple: FIELDS }),
      empty: "The timeout has passed",
      async handle({ body: { template, from = { where: "true" }, timeout }, gone }) {
        const request = { action, pattern: toTemplate(template, limits), target: toTarget("from", from, limits) };
        const tuple = await world.read(request, timeout, gone());
        return tuple && { tuple: encodeTuple(tuple) };
      },
    });
  return [
    route({
      method: "POST",
      path: `${API}/put`,
      summary: "Put a tuple to a component or to an ensemble",
      body: closed({ tuple: TUPLE, to: TARGET }),
      answer: s.record({ receivers: s.count }),
      async handle({ body, gone }) {
        const to = toTarget("to", body.to, limits);
        const receivers = await world.put(toTuple(body.tuple, limits), to, gone());
        if (receivers === 0 && typeof to === "string") throw absent(to);
        return { receivers };
      },
    }),
    read("get", "Wait for a tuple, and remove it"),
    read("qry", "Wait for a tuple, and leave it"),
  ];
}
