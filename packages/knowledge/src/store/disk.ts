/** Changes by key. Undefined removes a key. */
export type Changes = ReadonlyMap<string, string | undefined>;

/** Text by key, which survives the process. */
export interface Disk {
  /** What errors call it. */
  readonly name: string;
  /** All that it holds. It is read once, at the start. */
  read(): Iterable<readonly [key: string, text: string]>;
  /** Makes all of the changes or none, and resolves once they are safe. One write is under way at a time. */
  write(changes: Changes): Promise<void>;
  close(): Promise<void>;
}
