import { suggest } from "#base";
import type { Axis } from "./axis.ts";
import type { Mirror } from "./mirror.ts";
import type { Tokens } from "./tokens.ts";
import type { Declaration, Written } from "./tree.ts";

const NIL: Written = { shape: { kind: "nil" } };
const INTEGER: Written = { shape: { kind: "integer" } };
const BOOLEAN: Written = { shape: { kind: "boolean" } };

/** The named types, without the `s` or `t` that each begins with. */
const NAMED = new Map<string, Written>(Object.entries({ n: INTEGER, b: BOOLEAN, Int: INTEGER, Bool: BOOLEAN })).set(
  "IntSet",
  { shape: { kind: "set", item: INTEGER } },
);

/** `,` and `;` are associative, and `nil` is neutral for both. */
function product(parts: readonly Written[], spread: boolean): Written {
  const items = parts.flatMap((part) =>
    part.shape?.kind === "tuple" && part.shape.spread === spread ? part.shape.items : part === NIL ? [] : [part],
  );
  return items.length > 1 ? { shape: { kind: "tuple", items, spread } } : (items[0] ?? NIL);
}

/** Reads declarations and their types. On a border, `axis` says whether they must be spatial or temporal. */
export class TypeParser {
  readonly #tokens: Tokens;
  readonly #mirror: Mirror;
  readonly #axis: Axis | undefined;

  constructor(tokens: Tokens, mirror: Mirror, axis?: Axis) {
    this.#tokens = tokens;
    this.#mirror = mirror;
    this.#axis = axis;
  }

  /** Declarations between commas, each name once. */
  declarations(): Declaration[] {
    const declared = new Map<string, Declaration>();
    do {
      const { token } = this.#tokens;
      const name = this.#tokens.name("a variable");
      if (declared.has(name)) throw this.#tokens.error(`"${name}" is listed twice`, token);
      declared.set(name, { name, type: this.#declared(), offset: token.start });
    } while (this.#tokens.accept(","));
    return [...declared.values()];
  }

  /** What follows a name: `: TYPE`, `[]`, `(FIELDS)`, or nothing. */
  #declared(): Written {
    const tokens = this.#tokens;
    if (tokens.accept(":")) return this.#union();
    if (tokens.at("(")) return tokens.between("(", ")", () => this.#record());
    if (!tokens.accept("[")) return {};
    tokens.expect("]");
    return { shape: { kind: "array", item: tokens.nested(() => this.#declared()), spread: false } };
  }

  #record(): Written {
    return { shape: { kind: "record", fields: new Map(this.declarations().map(({ name, type }) => [name, type])) } };
  }

  #union(): Written {
    const first = this.#starred(this.#atom());
    const options = [first];
    while (this.#tokens.oneOf(["or", "union"])) options.push(this.#starred(this.#atom()));
    if (options.length === 1) return first;
    const items = options.flatMap((option) => (option.shape?.kind === "union" ? option.shape.items : [option]));
    return { shape: { kind: "union", items } };
  }

  #starred(item: Written): Written {
    const tokens = this.#tokens;
    const star = tokens.oneOf(["*", "["]);
    if (star === undefined) return item;
    if (star === "[") tokens.expect("]");
    return tokens.nested(() => this.#starred({ shape: { kind: "array", item, spread: false } }));
  }

  #atom(): Written {
    const tokens = this.#tokens;
    if (tokens.accept("nil")) return NIL;
    if (tokens.accept("(")) return tokens.nested(() => this.#bracketed());
    if (tokens.accept("set")) return { shape: { kind: "set", item: tokens.between("(", ")", () => this.#union()) } };
    if (!tokens.accept("{")) return this.#named();
    if (tokens.at("}")) throw tokens.expected("a constant");
    const constants = [...new Set(tokens.list("}", () => tokens.name("a constant")))];
    return { shape: { kind: "enumeration", constants } };
  }

  /** The rest of a record, a product or `(TYPE;)*`. */
  #bracketed(): Written {
    const tokens = this.#tokens;
    const parts = [tokens.peek() === ":" ? this.#record() : this.#tuple()];
    while (tokens.accept(";")) {
      if (tokens.accept(")")) {
        tokens.expect("*");
        return { shape: { kind: "array", item: product(parts, true), spread: true } };
      }
      parts.push(this.#tuple());
    }
    tokens.expect(")");
    return product(parts, true);
  }

  #tuple(): Written {
    const parts = [this.#union()];
    while (this.#tokens.accept(",")) parts.push(this.#union());
    return product(parts, false);
  }

  #named(): Written {
    const tokens = this.#tokens;
    const { kind, text, start } = tokens.token;
    const initials = this.#axis === undefined ? ["s", "t"] : [this.#axis.charAt(0)];
    const type = /^[st]/.test(text) ? NAMED.get(text.slice(1)) : undefined;
    if (kind !== "word") throw tokens.expected("a type");
    if (type === undefined) {
      const known = initials.flatMap((initial) => [...NAMED.keys()].map((name) => initial + name));
      throw tokens.error(`unknown type "${text}"${suggest(text, known)}`);
    }
    if (!initials.includes(text.charAt(0))) {
      throw tokens.error(`this interface is ${this.#axis}, so write "${initials[0]}${text.slice(1)}" for "${text}"`);
    }
    this.#mirror.flip(start);
    tokens.next();
    return type;
  }
}
