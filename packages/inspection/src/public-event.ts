import type { DenialEvent, RuntimeCore, RuntimeEvent } from "#agents";
import { LOOSE_LIMITS, withoutWarnings } from "#base";
import { Agent, encodeValue, Predicate, parseTemplate, snapshotTuple, type Tuple } from "#knowledge";
import { mayShow } from "./admin-member.ts";
import type { PublicEvent } from "./shapes.ts";

type Fields = Readonly<Record<string, unknown>>;

const NAMING = ["component", "subject", "object", "holder", "taker"];

/** The ids that an event names. It goes by the keys, so that it serves types that are added later too. */
export function idsIn(event: object): string[] {
  return NAMING.map((key): unknown => Reflect.get(event, key)).filter((id) => typeof id === "string");
}

/** The event's tuple, if it has one and the admin may read it. */
export function readableTuple(core: RuntimeCore, event: RuntimeEvent): Tuple | undefined {
  if (!("tuple" in event)) return undefined;
  return mayShow(core, [event.type === "action" ? event.object : event.holder], event.tuple) ? event.tuple : undefined;
}

function hidesAsked(core: RuntimeCore, event: DenialEvent): boolean {
  if (event.action === "get" || event.action === "qry") return false;
  const asked = withoutWarnings(() => parseTemplate(event.asked, { limits: LOOSE_LIMITS }));
  const tuple = snapshotTuple(asked, "tuple", LOOSE_LIMITS);
  return !mayShow(core, idsIn(event), tuple);
}

/** As `encodeValue`, but for anything that an event may hold. */
function encodeField(field: unknown): unknown {
  if (field instanceof Error) return { ...encodeFields({ ...field }), name: field.name, message: field.message };
  if (typeof field === "number" || field instanceof Uint8Array || field instanceof Agent || field instanceof Predicate)
    return encodeValue(field);
  if (Array.isArray(field)) return field.map(encodeField);
  if (typeof field !== "object" || field === null) return field;
  const fields = encodeFields(field);
  const [only, other] = Object.keys(fields);
  return other === undefined && only?.startsWith("$") ? { $object: fields } : fields;
}

function encodeFields(fields: object): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, encodeField(field)]));
}

/** An event as JSON. */
export function encodeEvent(event: { readonly type: string; readonly time: number }): PublicEvent {
  return { type: event.type, time: event.time, ...encodeFields(event) };
}

/** An event as JSON, without a tuple that the admin may not `qry`. */
export function publicEvent(core: RuntimeCore, event: RuntimeEvent): PublicEvent {
  const withheld =
    event.type === "denial" ? hidesAsked(core, event) : "tuple" in event && readableTuple(core, event) === undefined;
  // The error of a loan's work may quote its tuple.
  const hidden = { tuple: undefined, asked: undefined, ...(event.type === "loan" && { reason: undefined }) };
  const shown = withheld ? { ...event, ...hidden, withheld } : event;
  return encodeEvent(shown);
}
