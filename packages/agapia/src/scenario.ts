/** A variable's value. Arrays, tuples and sets are lists, records are objects, and constants are their names. */
export type Data = number | boolean | string | null | readonly Data[] | Variables;

/** The variables of one process or transaction. */
export interface Variables {
  readonly [name: string]: Data;
}

/** One execution of a module, with the data on its borders. Everything is counted from 0. */
export interface Cell {
  readonly module: string;
  /** Its place in the paper's grid, where what follows a `$` lies below and to the right. */
  readonly row: number;
  readonly column: number;
  /** Its column and its row again, but the same ones across `$`, and counted as they first run. */
  readonly process: number;
  readonly transaction: number;
  readonly west: Variables;
  readonly north: Variables;
  readonly east: Variables;
  readonly south: Variables;
}

/** What a run did. A border has one record for each transaction or process, empty ones left out. */
export interface Scenario {
  readonly east: readonly Variables[];
  readonly south: readonly Variables[];
  /** In the order of a direct run. With the option `keep`, only the first so many. */
  readonly cells: readonly Cell[];
  /** How many modules were executed. */
  readonly executions: number;
  readonly processes: number;
  readonly steps: number;
}

export interface RunOptions {
  /** The temporal input: one record for each transaction. */
  readonly west?: readonly Variables[] | undefined;
  /** The spatial input: one record for each process. */
  readonly north?: readonly Variables[] | undefined;
  /** The same seed gives the same scenario, however it is run. The default is 1. */
  readonly seed?: number | undefined;
  /** The most modules that it may execute. The default is 2,000,000. */
  readonly maxCells?: number | undefined;
  /** The most assignments, rounds of loops and so on. The default is 100,000,000. */
  readonly maxSteps?: number | undefined;
  /** How many cells the scenario holds on to. The default is all. */
  readonly keep?: number | undefined;
}

/** What a function that stands for a module's code may use. */
export interface BodyContext {
  /** An integer from 0 to `most`, keyed like the language's own `random`. */
  random(most: number): number;
  /** On an ensemble, holds the cell's outputs back for so many milliseconds. */
  delay(milliseconds: number): void;
}

/**
 * The code of an `extern` module. It gets what the module listens to and reads, and returns what it speaks and writes.
 * An input that it does not return goes on unchanged. Annotate its parameter with the types that the module declares.
 */
export type Body = {
  // As a method, so that a function whose parameter names its own variables is still a `Body`.
  call(inputs: Variables, context: BodyContext): object | undefined | PromiseLike<object | undefined>;
}["call"];
