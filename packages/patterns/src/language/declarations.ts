import { type Scanner, suggest, type Token } from "#base";
import type { Value } from "#knowledge";
import { type Datum, fromText, isScalar, setOf, type Type, toDatum, typeOf } from "./datum.ts";
import { BUILT_INS, isBuiltIn, type Signature } from "./operators.ts";
import { SUPPLIED, type Variable } from "./syntax.ts";

const KEYWORDS = new Set(["scalar", "set", "const", "forall", "where", "do", "true", "false", "null", "nil"]);
const EMPTY = setOf([]);
const PREDEFINED = Object.entries({ true: 1, false: 0, null: EMPTY, nil: EMPTY, INT_MAX: 2 ** 31 - 1, INV_ID: -1 });

const isSupplied = (name: string): name is keyof typeof SUPPLIED => Object.hasOwn(SUPPLIED, name);

const spell = ({ result, parameters }: Signature): string => `${result}(${parameters.join(", ")})`;

/** Reads declarations, and knows what each name stands for. */
export class Declarations {
  readonly variables: Variable[] = [];
  /** The functions that the host program must supply. */
  readonly functions = new Map<string, Signature>();
  readonly constants = new Map<string, Datum>(PREDEFINED);
  readonly #indexes = new Map<string, number>();
  readonly #declared = new Set<string>();
  readonly #scanner: Scanner;
  readonly #values: readonly Value[];

  constructor(scanner: Scanner, values: readonly Value[]) {
    this.#scanner = scanner;
    this.#values = values;
  }

  /** Reads one declaration, after which its name may be used. */
  declare(): void {
    const scanner = this.#scanner;
    const constantFirst = scanner.accept("const");
    const type = this.#type(constantFirst ? '"scalar" or "set"' : '"forall" or a declaration');
    const constant = constantFirst || scanner.accept("const");
    const token = this.name("a name");
    const { text: name } = token;
    if (this.#declared.has(name)) throw scanner.error(`"${name}" is declared twice`, token);
    this.#declared.add(name);
    if (constant) {
      scanner.expect("=");
      this.constants.set(name, this.#constantOf(type));
    } else if (scanner.accept("(")) this.#declareFunction(name, type);
    else this.#declareVariable(token, type, scanner.accept("=") ? this.#constantOf(type) : undefined);
    scanner.expect(";");
  }

  name(wanted: string): Token {
    const { kind, text } = this.#scanner.token;
    if (kind === "name" || (kind === "word" && !KEYWORDS.has(text))) return this.#scanner.next();
    throw this.#scanner.expected(wanted);
  }

  /** A variable and its place in `variables`. One that the runtime supplies needs no declaration. */
  variable(token: Token): readonly [Variable, number] {
    const { text: name } = token;
    if (!this.#indexes.has(name) && isSupplied(name)) this.#add({ name, type: SUPPLIED[name], origin: "supplied" });
    const index = this.#indexes.get(name) ?? -1;
    const variable = this.variables[index];
    if (variable !== undefined) return [variable, index];
    const advice = this.constants.has(name)
      ? "; a constant stands without a slot"
      : suggest(name, [...new Set([...this.#indexes.keys(), "id", "neighbors"])]);
    throw this.#scanner.error(`undeclared variable "${name}"${advice}`, token);
  }

  /** What a word that has just been read stands for by itself. */
  constantNamed(token: Token): Datum {
    const { text: name } = token;
    const value = this.constants.get(name);
    if (value !== undefined) return value;
    if (this.#indexes.has(name) || this.functions.has(name) || isSupplied(name) || isBuiltIn(name) || name === "id")
      throw this.#scanner.error(`"${name}" needs a slot before it, as in a.${name}`, token);
    throw this.#scanner.error(`undeclared name "${name}"${suggest(name, [...this.constants.keys()])}`, token);
  }

  /** Reads a number, a string or an interpolated value, if one is next. */
  literal(): Datum | undefined {
    const { kind, text } = this.#scanner.token;
    if (kind === "number") return this.#scanner.number();
    if (kind !== "string" && kind !== "slot") return undefined;
    const value = kind === "slot" ? toDatum(this.#values[Number(text)]) : fromText(text);
    if (value === undefined)
      throw this.#scanner.error("an interpolated value must be a number, a boolean, a string or an array of those");
    this.#scanner.next();
    return value;
  }

  #declareFunction(name: string, result: Type): void {
    const scanner = this.#scanner;
    const parameters = scanner.list(")", () => {
      const type = this.#type('"scalar" or "set"');
      if (scanner.token.kind === "word") this.name("a name");
      return type;
    });
    const signature = { result, parameters };
    if (!isBuiltIn(name) || spell(BUILT_INS[name]) !== spell(signature)) this.functions.set(name, signature);
  }

  #declareVariable(token: Token, type: Type, initial: Datum | undefined): void {
    const { text: name } = token;
    const supplied = name === "id" ? "scalar" : isSupplied(name) ? SUPPLIED[name] : undefined;
    if (supplied === undefined)
      this.#add(
        initial === undefined ? { name, type, origin: "attribute" } : { name, type, origin: "managed", initial },
      );
    else if (supplied !== type || initial !== undefined)
      throw this.#scanner.error(
        `the runtime supplies "${name}"; declare it as "${supplied} ${name};" or not at all`,
        token,
      );
  }

  #add(variable: Variable): void {
    this.#indexes.set(variable.name, this.variables.push(variable) - 1);
  }

  #type(wanted: string): Type {
    if (this.#scanner.accept("set")) return "set";
    this.#scanner.expect("scalar", wanted);
    return "scalar";
  }

  #constantOf(type: Type): Datum {
    const start = this.#scanner.token;
    const value = this.#constant();
    if (typeOf(value) === type) return value;
    throw this.#scanner.error(`expected a ${type}, found a ${typeOf(value)}`, start);
  }

  #constant(): Datum {
    const scanner = this.#scanner;
    if (scanner.accept("{"))
      return setOf(scanner.nested(() => scanner.list("}", () => this.#constantOf("scalar"))).filter(isScalar));
    const sign = scanner.at("-") || scanner.at("+") ? scanner.next() : undefined;
    const named = scanner.token.kind === "word" || scanner.token.kind === "name";
    const value = named ? this.constantNamed(scanner.next()) : this.literal();
    if (value === undefined) throw scanner.expected("a constant");
    if (sign === undefined) return value;
    if (typeof value !== "number") throw scanner.error("only a number can have a sign", sign);
    return sign.text === "-" ? 0 - value : value;
  }
}
