import { createRequire } from "node:module";
import type { Ajv, ValidateFunction } from "ajv";

/** A JSON Schema that carries the type which it checks, so that each shape is written once. */
export interface Schema<T> {
  readonly json: object;
  readonly optional?: true;
  /** For the compiler only. */
  readonly type?: T;
}

export type Infer<S> = S extends Schema<infer T> ? T : never;
type Fields = Readonly<Record<string, Schema<unknown>>>;
type Shape<F extends Fields> = {
  readonly [K in keyof F as F[K] extends { optional: true } ? never : K]: Infer<F[K]>;
} & {
  readonly [K in keyof F as F[K] extends { optional: true } ? K : never]?: Infer<F[K]>;
};

export const text: Schema<string> = { json: { type: "string" } };
export const token: Schema<string> = { json: { type: "string", pattern: "^[\\w-]{1,64}$" } };
export const count: Schema<number> = { json: { type: "integer", minimum: 0, maximum: Number.MAX_SAFE_INTEGER } };
export const number: Schema<number> = { json: { type: "number" } };
export const flag: Schema<boolean> = { json: { type: "boolean" } };
export const anything: Schema<unknown> = { json: {} };

export function between(minimum: number, maximum: number): Schema<number> {
  return { json: { type: "number", minimum, maximum } };
}

export function oneOf<const T extends readonly (string | number)[]>(...values: T): Schema<T[number]> {
  return { json: { enum: values } };
}

export function list<T>(items: Schema<T>, maxItems?: number): Schema<readonly T[]> {
  return { json: { type: "array", items: items.json, maxItems } };
}

export function optional<T>(schema: Schema<T>): Schema<T> & { readonly optional: true } {
  return { json: schema.json, optional: true };
}

/** Further keys are allowed, so that a later version may add some. */
export function record<F extends Fields>(fields: F): Schema<Shape<F>> {
  const entries = Object.entries(fields);
  const properties = Object.fromEntries(entries.map(([name, { json }]) => [name, json]));
  return {
    json: { type: "object", properties, required: entries.filter(([, each]) => !each.optional).map(([name]) => name) },
  };
}

/** A union of records that the key `tag` tells apart. */
export function tagged<Tag extends string, Cases extends Readonly<Record<string, Fields>>>(
  tag: Tag,
  cases: Cases,
): Schema<{ [K in keyof Cases]: { readonly [T in Tag]: K } & Shape<Cases[K]> }[keyof Cases]> {
  const shapes = Object.entries(cases).map(
    ([name, fields]) => record({ ...fields, [tag]: { json: { const: name } } }).json,
  );
  return { json: { type: "object", discriminator: { propertyName: tag }, required: [tag], oneOf: shapes } };
}

/** What another runtime sent breaks the protocol. */
export class ProtocolError extends Error {
  override readonly name = "ProtocolError";
}

let ajv: Ajv | undefined;

/** Returns its input, typed, or throws a `ProtocolError`. Ajv loads at the first call, so a lone runtime never pays for it. */
export function checker<T>(schema: Schema<T>, name: string): (input: unknown) => T {
  let validate: ValidateFunction<T> | undefined;
  return (input) => {
    ajv ??= new (createRequire(import.meta.url)("ajv") as typeof import("ajv")).Ajv({
      discriminator: true,
      meta: false,
      validateSchema: false,
    });
    validate ??= ajv.compile<T>(schema.json);
    if (validate(input)) return input;
    throw new ProtocolError(ajv.errorsText(validate.errors, { dataVar: name }).slice(0, 300));
  };
}
