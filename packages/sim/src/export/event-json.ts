import type { RuntimeEvent } from "scel";
import { encodeValue } from "#knowledge";

/** An event as plain data. Values are encoded as on the wire, and an error becomes its message and its place. */
export function eventToJson(event: RuntimeEvent): object {
  switch (event.type) {
    case "action":
    case "doubt":
      return { ...event, tuple: encodeValue(event.tuple) };
    case "attribute":
      return { ...event, value: event.value === undefined ? undefined : encodeValue(event.value) };
    case "error":
      return { ...event, error: { ...event.error, message: event.error.message } };
    default:
      return event;
  }
}
