import type { Repository } from "#knowledge";
import type { RuntimeCore } from "./core.ts";
import type { Member } from "./member.ts";

/** A durable component, across all its lives. */
export interface DurableComponent {
  readonly repository: Repository;
  /** The member that has the repository now. Between two lives it is one that nobody sees. */
  member: Member;
  /** Whether it was read from the store, and has not been added to this runtime yet. */
  dormant: boolean;
  /** Adds it, with its old handle, to the runtime that a simulation starts after a crash. */
  revive?: (successor: RuntimeCore) => void;
  /** Whether a simulation has revived it, and will let the program replace it. */
  provisional?: boolean;
}

/**
 * What components need of a runtime's store. The package `protocol` implements it, and keeps its own records there too.
 */
export interface ComponentStore {
  named(id: string): DurableComponent | undefined;
  create(id: string): DurableComponent;
  /** Has the next write make sure that a later life of the runtime gives only higher fences than this one. */
  coverFence(fence: number): void;
  /** Saves what is left, and closes the disk. */
  close(): Promise<void>;
  /** Writes nothing more, and fails whoever waits for a write. */
  fail(error: Error): void;
}
