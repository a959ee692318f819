import { type Scanner, suggest, type Token } from "#base";
import type { Declarations } from "./declarations.ts";
import type { SlotGroup, SlotName } from "./syntax.ts";

/** The slots of one statement: reads their declaration, and then the references to them. */
export class Slots {
  readonly groups: SlotGroup[] = [];
  readonly #scanner: Scanner;
  readonly #declarations: Declarations;

  /** Reads the list that follows `forall`. */
  constructor(scanner: Scanner, declarations: Declarations, limit: number) {
    this.#scanner = scanner;
    this.#declarations = declarations;
    const start = scanner.token;
    let total = 0;
    scanner.expect("(");
    scanner.list(")", () => {
      const at = scanner.token.start;
      total += this.#declare().most;
      if (total > limit)
        throw scanner.source.pastLimit(`the statement has more than ${limit} slots (limits.slots)`, at);
    });
    if (total === 0) throw scanner.error("a statement needs at least one slot", start);
  }

  has(name: string): boolean {
    return this.groups.some((group) => group.name === name);
  }

  /** Reads a slot's name, unless that has been read, and its index. */
  reference(token: Token = this.#declarations.name("a slot")): SlotName {
    const scanner = this.#scanner;
    const { text: name, start: at } = token;
    const group = this.groups.find((each) => each.name === name);
    if (group === undefined) {
      const names = this.groups.map((each) => each.name);
      throw scanner.error(`undeclared slot "${name}"${suggest(name, names)}`, token);
    }
    if (!scanner.accept("[")) {
      if (group.least === 1 && group.most === 1) return { group, offset: 0, at };
      throw scanner.error(`slot "${name}" has a size, and needs an index such as ${name}[0] or ${name}[i]`, token);
    }
    const slot = { group, at, ...this.#index() };
    if (slot.index === undefined && (slot.offset >= group.most || slot.offset < -group.most))
      throw scanner.error(`slot "${name}" has no index ${slot.offset}, since its size is at most ${group.most}`, token);
    return slot;
  }

  #declare(): SlotGroup {
    const scanner = this.#scanner;
    const token = this.#declarations.name("the name of a slot");
    if (this.has(token.text)) throw scanner.error(`slot "${token.text}" is declared twice`, token);
    const sized = scanner.accept("[");
    const least = sized ? this.count("a size") : 1;
    const most = sized && scanner.accept(",") ? this.count("a size") : least;
    if (most < least) throw scanner.error(`the sizes of "${token.text}" must be the least and then the most`, token);
    if (sized) scanner.expect("]");
    const group = { name: token.text, sized, least, most };
    this.groups.push(group);
    return group;
  }

  /** Reads a whole number of at least 0, which may be a constant. */
  count(what: string): number {
    const scanner = this.#scanner;
    const { token } = scanner;
    const value =
      token.kind === "word" ? this.#declarations.constantNamed(scanner.next()) : this.#declarations.literal();
    if (typeof value === "number" && Number.isInteger(value) && value >= 0) return value;
    throw scanner.error(`${what} must be a whole number of at least 0`, token);
  }

  #index(): Pick<SlotName, "offset" | "index"> {
    const scanner = this.#scanner;
    let offset = 0;
    let index: SlotName["index"];
    do {
      const sign = (scanner.at("-") || scanner.at("+")) && scanner.next().text === "-" ? -1 : 1;
      const { token } = scanner;
      const constant = token.kind === "word" ? this.#declarations.constants.get(token.text) : undefined;
      if (token.kind !== "word") offset += sign * this.count("an index");
      else if (typeof constant === "number" && Number.isInteger(constant)) offset += sign * constant;
      else if (constant !== undefined) throw scanner.error("an index must be a whole number");
      else if (index !== undefined) throw scanner.error("an index may have only one index variable");
      else index = { variable: token.text, factor: sign };
      if (token.kind === "word") scanner.next();
    } while (scanner.at("+") || scanner.at("-"));
    scanner.expect("]");
    return index === undefined ? { offset } : { offset, index };
  }
}
