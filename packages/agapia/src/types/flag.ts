/**
 * How well a program's parts fit. `ok`: always. `war0`: the types are equal, but admit several shapes. `war1`: they
 * differ, but overlap. `err`: never.
 */
export type Flag = "ok" | "war0" | "war1" | "err";

const ORDER: readonly Flag[] = ["ok", "war0", "war1", "err"];

/** The paper's `min`. */
export function worse(a: Flag, b: Flag): Flag {
  return ORDER.indexOf(a) > ORDER.indexOf(b) ? a : b;
}

/** A reason for a flag other than `ok`. */
export interface Finding {
  readonly flag: Exclude<Flag, "ok">;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** The line, with a caret under the place. */
  readonly excerpt: string;
  /** For a composition or a loop, the types of the two borders that meet there, by side. */
  readonly borders?: { readonly [side in "west" | "north" | "east" | "south"]?: string };
}

/** Takes note of a flag, unless it is `ok`. */
export type Report = (flag: Flag, offset: number, message: string, borders?: Finding["borders"]) => void;
