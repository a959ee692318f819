import type { Point } from "scel";
import { type Infer, schema as s } from "#base";
import type { Ground, Kind, Look, Shading } from "#drawing";
import type { Description, PublicEvent, ResultOf } from "#inspection";
import type { Missing } from "../ensemble/gather.ts";
import type { Status } from "../simulation/status.ts";

/** What a dashboard wants to see. Each replaces the one before. */
export const VIEW = s.record({
  colorBy: s.optional(s.text),
  where: s.optional(s.text),
  links: s.flag,
  inspect: s.optional(s.record({ id: s.text, key: s.text })),
  /** The types of event for its log, or all. */
  types: s.optional(s.list(s.text)),
});

export type View = Infer<typeof VIEW>;

/** What holds for a whole connection. */
export interface Stage {
  readonly title: string;
  readonly description: string | undefined;
  readonly colorBy: string | undefined;
  readonly unit: string | undefined;
  readonly arena: Point | undefined;
  /** Only a simulation has one. */
  readonly ground: Ground | undefined;
  readonly zones: readonly {
    readonly position: Point;
    readonly radius: number;
    readonly label?: string;
    readonly group?: string | number | boolean;
  }[];
}

/** A component goes by a number of its own on one connection. */
export type Arrival = readonly [dot: number, id: string, key: string];
export type Change = readonly [
  dot: number,
  x: number | null,
  y: number | null,
  shade: number | string | null,
  selected: 0 | 1,
  /** Absent for a point. */
  look?: Look,
];

/** A body without a component. `kind` is an index of the kinds. */
export type BodyChange = readonly [serial: number, x: number, y: number, kind: number, ...Look];

/** What has changed in a simulation's world, apart from its components. */
export interface WorldChanges {
  readonly bodies?: { readonly changed: readonly BodyChange[]; readonly gone: readonly number[] } | undefined;
  readonly kinds?: readonly Kind[] | undefined;
  /** One for each layer, and null for those that are as before. */
  readonly shadings?: readonly (Shading | null)[] | undefined;
}

export interface Changes {
  readonly joined: readonly Arrival[];
  readonly changed: readonly Change[];
  readonly left: readonly number[];
}

export interface Detail extends Description {
  readonly runtime: string;
  readonly runtimeName: string | undefined;
  readonly key: string;
  readonly tuples: readonly (readonly unknown[])[];
  /** Whether there are more that the admin may read. */
  readonly more: boolean;
}

/** A fault in the predicate. */
export interface Fault {
  readonly where: string;
  readonly reason: string;
  readonly column: number | undefined;
}

export interface Reading {
  readonly time: number;
  readonly metrics: Readonly<Record<string, number | null>>;
}

export type Census = Omit<ResultOf<"census">, "peers" | "durable" | "durations"> & { readonly runtimes: number };

/** The changes since the frame before. What is left out has not changed. */
export interface Frame extends Changes, WorldChanges {
  readonly stage?: Stage | undefined;
  readonly time: number;
  readonly simulation: Status | undefined;
  /** The attribute that the shades are of, and the predicate that has selected. */
  readonly colorBy: string | undefined;
  readonly where: string | undefined;
  readonly fault: Fault | undefined;
  readonly names?: readonly string[] | undefined;
  /** Pairs of dots that reach each other, one after the other, or null if there are too many to draw. */
  readonly links?: readonly number[] | null | undefined;
  /** Pairs of dots of which the first has just acted on the second. It is a sample. */
  readonly traffic: readonly number[];
  readonly events: readonly PublicEvent[];
  /** Whether there were more events than these. */
  readonly sampled: boolean;
  readonly census?: Census | undefined;
  readonly readings: readonly Reading[];
  /** Null if the inspected component has left. */
  readonly detail?: Detail | null | undefined;
  readonly missing: Missing;
}
