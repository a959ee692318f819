import { type Motion, Party, type RuntimeCore, type Target } from "#agents";
import { InvalidValueError, type Limits, LOOSE_LIMITS, ProtocolError } from "#base";
import {
  alongArc,
  decodePredicate,
  decodeValue,
  encodeValue,
  HOLES,
  Hole,
  isList,
  type Json,
  type Pattern,
  type Point,
  rotated,
  type Tuple,
  toPoint,
  type Value,
} from "#knowledge";
import type { WireParty } from "./messages.ts";

export function encodeTuple(tuple: Tuple): Json[] {
  return tuple.map(encodeValue);
}

export function encodePattern(pattern: Pattern): Json[] {
  return pattern.map((field) => (field instanceof Hole ? { $hole: field.kind } : encodeValue(field)));
}

export function decodePattern(fields: readonly unknown[], limits: Limits): Pattern {
  return fields.map((field): Value | Hole => {
    const kind =
      typeof field === "object" && field !== null && "$hole" in field && Object.keys(field).length === 1 && field.$hole;
    const hole = typeof kind === "string" ? HOLES.get(kind) : undefined;
    return hole ?? decodeValue(field, limits);
  });
}

export function decodeTarget(
  { name, where }: { readonly name?: string; readonly where?: string },
  limits: Limits,
): Target {
  if (name !== undefined) return name;
  if (where !== undefined) return decodePredicate(where, limits);
  throw new ProtocolError("a request has neither name nor where");
}

export function encodeParty({ id, values, body, core }: Party): WireParty {
  const attributes: Json[] = [];
  for (const name in values) {
    const value = values[name];
    if (value !== undefined && name !== "id") attributes.push([name, encodeValue(value)]);
  }
  return {
    id,
    attributes,
    motion: body && {
      position: body.position,
      velocity: body.velocity,
      turn: body.turn || undefined,
      time: core.clock.now(),
    },
  };
}

/** A remote body's course from a known place. The body's runtime sends a new course when it turns. */
function remoteCourse(core: RuntimeCore, origin: Point, velocity: Point, turn: number, since: number): Motion {
  const positionAt = (time: number): Point => {
    if (turn !== 0) return alongArc(origin, velocity, turn, (time - since) / 1000);
    const along = (axis: number): number => (origin[axis] ?? 0) + ((velocity[axis] ?? 0) * (time - since)) / 1000;
    return [along(0), along(1), along(2)];
  };
  return {
    turn,
    positionAt,
    get velocity() {
      return turn === 0 ? velocity : rotated(velocity, (turn * (core.clock.now() - since)) / 1000);
    },
    get position() {
      return positionAt(core.clock.now());
    },
    onTurn: () => () => {},
  };
}

/** A component of another runtime, as it was last described. It has no policy here: its own runtime asks that. */
export function decodeParty(core: RuntimeCore, { id, attributes, motion }: WireParty): Party {
  const party = new Party(core, id);
  try {
    for (const entry of attributes) {
      if (!isList(entry) || typeof entry[0] !== "string")
        throw new InvalidValueError("an attribute is not [name, value]");
      if (entry[0] !== "id") party.setValue(entry[0], decodeValue(entry[1], LOOSE_LIMITS));
    }
  } catch (error) {
    throw new ProtocolError(`the attributes of "${id.slice(0, 40)}" are faulty: ${error}`);
  }
  party.point = toPoint(party.values.position);
  const [position, velocity] = [toPoint(motion?.position), toPoint(motion?.velocity)];
  if (motion && position && velocity)
    party.body = remoteCourse(core, position, velocity, motion.turn ?? 0, motion.time);
  return party;
}
