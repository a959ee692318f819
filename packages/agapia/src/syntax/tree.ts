import type { Operator, Sides } from "./axis.ts";

/** One level of a variable's type. What is `spread` lies over several processes or transactions, joined by `;`. */
export type Shape<T> =
  | { readonly kind: "nil" | "integer" | "boolean" }
  | { readonly kind: "enumeration"; readonly constants: readonly string[] }
  | { readonly kind: "set"; readonly item: T }
  | { readonly kind: "array"; readonly item: T; readonly spread: boolean }
  | { readonly kind: "tuple"; readonly items: readonly T[]; readonly spread: boolean }
  | { readonly kind: "record"; readonly fields: ReadonlyMap<string, T> }
  | { readonly kind: "union"; readonly items: readonly T[] };

/** A type as it is written. Where it has no shape, that is left to inference. */
export interface Written {
  readonly shape?: Shape<Written>;
}

/** Whatever an error can point at. */
interface Placed {
  readonly offset: number;
}

export interface Declaration extends Placed {
  readonly name: string;
  readonly type: Written;
}

/** `.name`, `(k)`, `.k` or `@k`, and `[k]` or `@[k]`. Positions count from 1, and indexes from 0. */
export type Accessor = Placed &
  (
    | { readonly kind: "field"; readonly name: string }
    | { readonly kind: "option"; readonly position: number }
    | { readonly kind: "component"; readonly position: number; readonly spread: boolean }
    | { readonly kind: "element"; readonly index: Expression; readonly spread: boolean }
  );

/** A variable and its accessors or, if there is no such variable, an enumeration's constant. */
export interface Path extends Placed {
  readonly kind: "path";
  readonly name: string;
  readonly accessors: readonly Accessor[];
}

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "mod";
export type Binary = Arithmetic | "||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | SetOperator;
export type SetOperator = "union" | "intersect" | "\\";

export interface Operation extends Placed {
  readonly operator: Binary;
  readonly operand: Expression;
}

/** Operations of one precedence form a flat `chain`, so that a long sum is not a deep tree. */
export type Expression = Placed &
  (
    | Path
    | { readonly kind: "literal"; readonly value: number | boolean | null }
    | { readonly kind: "set" | "array" | "pick"; readonly items: readonly Expression[] }
    | { readonly kind: "not" | "negate" | "size" | "random"; readonly operand: Expression }
    | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly Operation[] }
  );

export interface Assignment extends Placed {
  readonly kind: "assignment";
  readonly target: Path;
  /** For `+=`, `++` and their like. */
  readonly operator: Arithmetic | undefined;
  readonly value: Expression;
}

export interface Case {
  readonly condition: Expression;
  readonly body: Statement;
}

export type Statement =
  | Assignment
  | { readonly kind: "block"; readonly statements: readonly Statement[] }
  | { readonly kind: "new"; readonly target: Path }
  | { readonly kind: "delay"; readonly time: Expression }
  | { readonly kind: "if"; readonly cases: readonly Case[]; readonly otherwise: Statement }
  | ({ readonly kind: "while" } & Case);

export interface Module extends Placed {
  readonly kind: "module";
  /** The definition in which it stands. */
  readonly name: string;
  readonly sides: Sides<readonly Declaration[]>;
  /** The variables that its code declares or assigns. */
  readonly locals: readonly Declaration[];
  /** Undefined where it says `extern`, for a function to stand in. */
  readonly body: Statement | undefined;
}

export interface Reference extends Placed {
  readonly kind: "reference";
  readonly name: string;
}

export interface Composition {
  readonly kind: "composition";
  readonly operator: Operator;
  /** Each with the offset of the operator before it. */
  readonly operands: readonly (Placed & { readonly part: Part })[];
}

export interface Choice extends Placed {
  readonly kind: "if";
  readonly condition: Expression;
  readonly whenTrue: Part;
  readonly whenFalse: Part;
}

export interface Loop extends Placed {
  readonly kind: "loop";
  readonly keyword: string;
  readonly operator: Operator;
  readonly condition: Expression;
  /** What `for_s` and `for_t` do before the first round, and after each. */
  readonly counter: { readonly first: Assignment; readonly next: Assignment } | undefined;
  readonly body: Part;
}

export type Part = { readonly kind: "nil" } | Module | Reference | Composition | Choice | Loop;
