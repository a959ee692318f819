import type { Stored } from "../space/repository.ts";
import { TupleSpace } from "../space/tuple-space.ts";
import { encodeValue } from "../value/encode.ts";
import type { Journal } from "./journal.ts";

/** A tuple space whose tuples are also in a store. A reserved tuple stays there, so a crash releases it. */
export class DurableSpace extends TupleSpace {
  readonly #journal: Journal;
  readonly #owner: string;

  constructor(journal: Journal, owner: string) {
    super();
    this.#journal = journal;
    this.#owner = owner;
  }

  /** Adds a tuple that was read from the store. */
  recover(item: Stored): void {
    super.add(item);
  }

  override add(item: Stored): void {
    super.add(item);
    this.saveAs(item, item);
  }

  /** Sets what the next life of the runtime finds in a tuple's place. */
  saveAs({ age, transient }: Stored, { tuple, returns, shows, expires }: Omit<Stored, "age">): void {
    if (!transient)
      this.#journal.set(`tuple/${age}`, { owner: this.#owner, tuple: encodeValue(tuple), returns, shows, expires });
  }

  override commit(item: Stored): void {
    if (!item.transient) this.#journal.set(`tuple/${item.age}`, undefined);
  }

  saved(): Promise<void> | undefined {
    return this.#journal.saved();
  }
}
