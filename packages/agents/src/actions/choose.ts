import { checkOptions, describe, nonNegative } from "#base";
import { type Match, type Predicate, snapshotTuple, type Template, type Tuple, toPattern } from "#knowledge";
import type { Target } from "../model/waiter.ts";
import { After, Otherwise } from "./after.ts";
import type { Branch } from "./branch.ts";
import type { Work } from "./loan.ts";
import type { TakeOptions, TimingOptions } from "./options.ts";
import type { Pending } from "./pending.ts";
import { Put } from "./put.ts";
import { Read } from "./read.ts";
import { Take } from "./take.ts";
import { toTarget } from "./target.ts";
import { TIMING, toTiming } from "./timing.ts";
import { Until } from "./until.ts";

type Fields = readonly unknown[];

/** One branch of a `choose`. `T` is its template or tuple. */
interface Choice<T> extends TimingOptions, Pick<TakeOptions, "lease" | "retry"> {
  readonly get?: T;
  readonly qry?: T;
  readonly take?: T;
  readonly put?: T;
  readonly until?: Predicate;
  readonly after?: number;
  readonly from?: Target;
  readonly to?: string;
  readonly work?: Work<T extends Fields ? Match<T> : Tuple, unknown>;
}

/** The branches of a `choose` by name. `T` holds the template of each, which types the tuple that its work gets. */
export type Choices<T> = { readonly [K in keyof T]: Choice<T[K]> };

/** What a `choose` resolves with: a union that `branch` tells apart. A `take` branch also has its work's `result`. */
export type Chosen<T> = {
  [K in keyof T]: T[K] extends Fields
    ? { readonly branch: K; readonly tuple: Match<T[K]>; readonly result?: unknown }
    : { readonly branch: K; readonly tuple: undefined };
}[keyof T];

const KEYS = {
  get: ["get", "from"],
  qry: ["qry", "from"],
  take: ["take", "work", "from", "lease", "retry"],
  put: ["put", "to", ...TIMING],
  until: ["until"],
  after: ["after"],
} as const;
const KINDS = Object.keys(KEYS) as (keyof typeof KEYS)[];

function toBranch(pending: Pending, choice: Choice<Template>): Branch {
  const { limits, clock } = pending.scope.member.core;
  const kinds = typeof choice === "object" && choice !== null ? KINDS.filter((kind) => kind in choice) : [];
  const [kind] = kinds;
  if (kind === undefined || kinds.length > 1) throw new TypeError(`it needs exactly one of ${KINDS.join(", ")}`);
  checkOptions(choice, KEYS[kind], kind);
  switch (kind) {
    case "get":
    case "qry":
      return new Read(pending, kind, toPattern(choice[kind], limits), toTarget(choice.from, "from"));
    case "take":
      return new Take(pending, toPattern(choice.take, limits), toTarget(choice.from, "from"), choice.work, choice);
    case "put": {
      const to = toTarget(choice.to, "to");
      if (typeof to === "object") throw new TypeError("a put here goes to a name, since a group put never waits");
      return new Put(pending, snapshotTuple(choice.put, "tuple", limits), to, toTiming(clock, choice));
    }
    case "until":
      return new Until(pending, choice.until);
    case "after":
      return nonNegative(choice.after, "after") === 0 ? new Otherwise(pending) : new After(pending, choice.after ?? 0);
  }
}

/** Checks a user's branches at the border. */
export function toBranches(pending: Pending, choices: unknown): Branch[] {
  const entries =
    typeof choices === "object" && choices !== null && !Array.isArray(choices) ? Object.entries(choices) : [];
  if (entries.length === 0)
    throw new TypeError(`choose takes an object with at least one branch, not ${describe(choices)}`);
  return entries.map(([label, choice]) => {
    try {
      const branch = toBranch(pending, choice);
      branch.label = label;
      return branch;
    } catch (error) {
      if (error instanceof Error) error.message = `branch "${label}" of choose: ${error.message}`;
      throw error;
    }
  });
}
