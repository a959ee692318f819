import { Scanner, type Source, type Token } from "#base";

const BLANK = /\s+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;
const TOKEN = /([\p{L}_][\p{L}\p{M}\p{N}_]*)|(\d+)|\+\+|--|[-+*/%:=!<>]=|&&|\|\||[\s\S]/uy;

/** What typeset text has in place of the plain spelling. */
const PLAIN = new Map([
  ...Object.entries({ ":=": "=", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!=", "∧": "&&", "∨": "||", "¬": "!" }),
  ...Object.entries({ "∪": "union", "∩": "intersect", "∖": "\\", "∈": "in", "∅": "emptyset", "∗": "*" }),
]);

const RESERVED = new Set([
  ..."module nil if then else while while_t while_s while_st for for_t for_s new".split(" "),
  ..."true false emptyset random_time in union intersect mod __proto__".split(" "),
]);

/** The shared scanner with AGAPIA's own tokens: `$` is no letter here, and `w.1.2` holds no fraction. */
export class Tokens extends Scanner {
  /** Where the last token that was consumed ends. */
  consumed = 0;

  constructor(source: Source) {
    super(source, source.text.length);
    this.token = this.#after(0);
  }

  override next(): Token {
    const { token } = this;
    this.consumed = token.end;
    this.token = this.#after(token.end);
    return token;
  }

  /** The text of the token after the next. */
  peek(): string {
    return this.#after(this.token.end).text;
  }

  /** Consumes the next token if it is one of these. */
  oneOf<T extends string>(texts: readonly T[]): T | undefined {
    return texts.find((text) => this.accept(text));
  }

  name(wanted: string): string {
    if (this.token.kind !== "word") throw this.expected(wanted);
    if (RESERVED.has(this.token.text)) throw this.expected(wanted, ", which is a reserved word");
    return this.next().text;
  }

  integer(wanted: string): number {
    if (this.token.kind !== "number") throw this.expected(wanted);
    const value = Number(this.token.text);
    if (!Number.isSafeInteger(value)) throw this.error(`an integer can be at most ${Number.MAX_SAFE_INTEGER}`);
    this.next();
    return value;
  }

  /** Parses one level of nesting between two brackets. */
  between<T>(open: string, close: string, parse: () => T): T {
    this.expect(open);
    const inside = this.nested(parse);
    this.expect(close);
    return inside;
  }

  #after(from: number): Token {
    const { text } = this.source;
    let start = from;
    for (BLANK.lastIndex = from; BLANK.test(text); ) start = BLANK.lastIndex;
    if (text.startsWith("/*", start)) throw this.source.error("this comment is not closed", start);
    TOKEN.lastIndex = start;
    const [read, word, digits] = TOKEN.exec(text) ?? [];
    if (read === undefined) return { kind: "end", text: "", start: from, end: from };
    const kind = word !== undefined ? "word" : digits !== undefined ? "number" : "symbol";
    return { kind, text: PLAIN.get(read) ?? read, start, end: start + read.length };
  }
}
