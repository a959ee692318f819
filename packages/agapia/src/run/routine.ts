import { describe, messageOf } from "#base";
import { entryOf } from "../entry-of.ts";
import type { Body, BodyContext, Data, Variables } from "../scenario.ts";
import { AXES, type ByAxis, byAxis, type Sides } from "../syntax/axis.ts";
import type { TypedModule } from "../types/module-types.ts";
import { describeType, fieldsOf, type Type } from "../types/type.ts";
import { Compiler, type Execute } from "./compiler.ts";
import { admit, initialOf, isRecord, NO_VARIABLES, show, toData } from "./data.ts";
import { Frame } from "./frame.ts";
import type { Meter } from "./meter.ts";
import { Stop } from "./stop.ts";

export interface Outcome {
  readonly outputs: ByAxis<Variables>;
  /** Milliseconds. */
  readonly delay: number;
}

/** The variables of one border, each with its slot. */
type Slots = readonly (readonly [name: string, slot: number])[];

/** A module that is ready to run. */
export class Routine {
  /** Its place among the program's modules, by which another runtime knows it. */
  readonly index: number;
  readonly name: string;
  readonly offset: number;
  readonly sides: Sides<Type>;
  readonly #variables: ReadonlyMap<string, Type>;
  readonly #initial: readonly Data[];
  readonly #inputs: ByAxis<Slots>;
  readonly #outputs: ByAxis<Slots>;
  readonly #code: Execute | undefined;
  readonly #body: Body | undefined;

  constructor(index: number, { module, sides, variables, typing }: TypedModule, body: Body | undefined) {
    const types = [...variables.values()];
    const slots = new Map(Array.from(variables.keys(), (name, slot) => [name, slot]));
    const slotsOf = (record: Type): Slots =>
      Array.from(fieldsOf(record).keys(), (name) => [name, entryOf(slots, name)]);
    this.index = index;
    this.name = module.name;
    this.offset = module.offset;
    this.sides = sides;
    this.#variables = variables;
    this.#initial = types.map(initialOf);
    this.#inputs = byAxis((axis) => slotsOf(sides.input[axis]));
    this.#outputs = byAxis((axis) => slotsOf(sides.output[axis]));
    this.#code = module.body && new Compiler(typing, types).statement(module.body);
    this.#body = body;
  }

  /** The inputs must have the module's types. */
  execute(inputs: ByAxis<Variables>, key: number, meter: Meter): Outcome | Promise<Outcome> {
    const frame = new Frame(this.#initial.slice(), key, meter);
    for (const axis of AXES)
      for (const [name, slot] of this.#inputs[axis]) frame.slots[slot] = inputs[axis][name] ?? null;
    if (this.#code === undefined) return this.#call({ ...inputs.temporal, ...inputs.spatial }, frame);
    this.#code(frame);
    return this.#outcome(frame);
  }

  #outcome({ slots, delay }: Frame): Outcome {
    const gather = (variables: Slots): Variables => {
      if (variables.length === 0) return NO_VARIABLES;
      const record: { [name: string]: Data } = {};
      for (const [name, slot] of variables) record[name] = slots[slot] ?? null;
      return record;
    };
    return { outputs: { temporal: gather(this.#outputs.temporal), spatial: gather(this.#outputs.spatial) }, delay };
  }

  async #call(inputs: Variables, frame: Frame): Promise<Outcome> {
    const { name, offset } = this;
    const context: BodyContext = {
      random: (most) => frame.random(0, most, offset),
      delay: (milliseconds) => frame.wait(milliseconds, offset),
    };
    try {
      if (this.#body === undefined) throw new Error("it is extern, and the option bodies has no function for it");
      // A copy, since the scenario shows these values on the border of the cell before.
      const returned = await this.#body(structuredClone(inputs), context);
      this.#take(toData(returned ?? {}, "its result"), inputs, frame);
    } catch (error) {
      throw error instanceof Stop
        ? error
        : new Stop("code", `${name} failed: ${messageOf(error)}`, offset, { cause: error });
    }
    return this.#outcome(frame);
  }

  #take(returned: Data, inputs: Variables, frame: Frame): void {
    if (!isRecord(returned)) throw new Error(`it must return an object of variables, not ${describe(returned)}`);
    const outputs = new Map(AXES.flatMap((axis) => this.#outputs[axis]));
    const missing = [...outputs.keys()].find((name) => !Object.hasOwn(returned, name) && !Object.hasOwn(inputs, name));
    if (missing !== undefined) throw new Error(`it did not return "${missing}"`);
    for (const [name, value] of Object.entries(returned)) {
      const [slot, type] = [outputs.get(name), this.#variables.get(name)];
      if (slot === undefined || type === undefined)
        throw new Error(`it returned "${name}", which it neither speaks nor writes`);
      const admitted = admit(value, type);
      if (admitted === undefined) throw new Error(`"${name}" must be ${describeType(type)}, not ${show(value)}`);
      frame.slots[slot] = admitted;
    }
  }
}
