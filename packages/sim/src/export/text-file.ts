import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, messageOf } from "#base";

export const CHUNK = 64 * 1024;

/** A file that is written as the text comes, in chunks. It is synchronous, so that virtual time need not wait for it. */
export class TextFile {
  readonly #descriptor: number;
  readonly #path: string;
  #pending = "";
  #failure: Error | undefined;

  constructor(option: string, path: unknown) {
    if (typeof path !== "string") throw new TypeError(`${option} must be a file's path, not ${describe(path)}`);
    mkdirSync(dirname(path), { recursive: true });
    this.#descriptor = openSync(path, "w");
    this.#path = path;
  }

  /** Never throws, since it is called from inside a run, which a full disk must not change. `close` does. */
  write(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= CHUNK) this.#flush();
  }

  close(): void {
    this.#flush();
    closeSync(this.#descriptor);
    if (this.#failure !== undefined) throw this.#failure;
  }

  #flush(): void {
    try {
      if (this.#failure === undefined) writeFileSync(this.#descriptor, this.#pending);
    } catch (cause) {
      this.#failure = new Error(`cannot write ${this.#path}: ${messageOf(cause)}`, { cause });
    }
    this.#pending = "";
  }
}
