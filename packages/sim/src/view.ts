import { checkOptions, describe } from "#base";
import { type Point, toPoint } from "#knowledge";
import { show } from "#world";

/** A disc that is marked on the map. It has no part in the run. */
export interface Zone {
  readonly position: Point;
  readonly radius: number;
  readonly label?: string;
  /** It takes the colour of the components whose `colorBy` attribute has this value. */
  readonly group?: string | number | boolean;
}

/** How the report and the dashboard draw a run. */
export interface View {
  /** The attribute whose value colours a component. */
  readonly colorBy?: string;
  readonly zones?: readonly Zone[];
  /** The unit of distance, such as "m", for the scale bar. */
  readonly unit?: string;
}

function checkText(input: unknown, name: string, meaning: string): void {
  if (input !== undefined && typeof input !== "string")
    throw new TypeError(`${name} must be ${meaning}, not ${describe(input)}`);
}

function toZone(zone: Zone, index: number): Zone {
  const name = `zones[${index}]`;
  checkOptions(zone, ["position", "radius", "label", "group"], name);
  const { radius, group } = zone;
  const position = toPoint(zone.position);
  // A zone's number is an obvious label, and scenarios in JavaScript give it as it is.
  const label = typeof zone.label === "number" ? String(zone.label) : zone.label;
  if (position === undefined)
    throw new TypeError(`${name}.position must be [x, y] of finite numbers, not ${show(zone.position)}`);
  if (!Number.isFinite(radius) || radius < 0)
    throw new RangeError(`${name}.radius must be a finite number of at least 0, not ${describe(radius)}`);
  checkText(label, `${name}.label`, "a string");
  if (!["undefined", "string", "number", "boolean"].includes(typeof group))
    throw new TypeError(`${name}.group must be a string, a number or a boolean, not ${describe(group)}`);
  return { position, radius, label, group };
}

/** Checks what a scenario's `view` has returned. */
export function toView(view: View): View {
  if (view instanceof Promise) throw new TypeError("it must return an object, not a promise; remove its async");
  checkOptions(view, ["colorBy", "zones", "unit"], "a view");
  const { colorBy, zones = [], unit } = view;
  checkText(colorBy, "colorBy", "the name of an attribute");
  checkText(unit, "unit", 'a string such as "m"');
  if (!Array.isArray(zones))
    throw new TypeError(`zones must be an array of { position, radius }, not ${describe(zones)}`);
  return { colorBy, zones: Array.from(zones, toZone), unit };
}
