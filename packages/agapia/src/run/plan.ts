import { sha256 } from "#base";
import { entryOf } from "../entry-of.ts";
import { ProgramError } from "../errors.ts";
import type { Body } from "../scenario.ts";
import type { Choice, Loop, Module } from "../syntax/tree.ts";
import type { Checked } from "../types/check.ts";
import { Guard } from "./guard.ts";
import { Routine } from "./routine.ts";

/** A program that may run. Its parts are compiled as they are first reached, so unused faulty ones do no harm. */
export class Plan {
  readonly checked: Checked;
  readonly #bodies: ReadonlyMap<string, Body>;
  readonly #modules: readonly Module[];
  readonly #indexes: ReadonlyMap<Module, number>;
  readonly #routines: Routine[] = [];
  readonly #guards = new Map<Choice | Loop, Guard>();

  constructor(checked: Checked, bodies: ReadonlyMap<string, Body>) {
    const gravest = checked.gravestIn(checked.outline.main);
    if (gravest?.flag === "err") {
      const { line, column, message, excerpt } = gravest;
      const text = `${checked.outline.source.name}:${line}:${column}: flagged err, so it cannot run: ${message}`;
      throw new ProgramError(text, { fault: "type", line, column, excerpt });
    }
    this.checked = checked;
    this.#bodies = bodies;
    this.#modules = [...checked.modules.keys()];
    this.#indexes = new Map(this.#modules.map((module, index) => [module, index]));
  }

  /** Two runtimes have the same program if they agree on this. */
  digest(): string {
    const text = this.checked.outline.source.text.replace(/\r\n?/g, "\n");
    return sha256(text, "hex");
  }

  routineOf(module: Module): Routine {
    return this.routineAt(entryOf(this.#indexes, module));
  }

  routineAt(index: number): Routine {
    const module = this.#modules[index];
    if (module === undefined) throw new RangeError(`the program has no module ${index}`);
    this.#routines[index] ??= new Routine(index, entryOf(this.checked.modules, module), this.#bodies.get(module.name));
    return this.#routines[index];
  }

  guardOf(part: Choice | Loop): Guard {
    const guard = this.#guards.get(part) ?? new Guard(part, entryOf(this.checked.conditions, part));
    this.#guards.set(part, guard);
    return guard;
  }
}
