export interface RandomStream {
  /** Uniform in [0, 1). */
  next(): number;
  /** 128 bits as hexadecimal, which `next` says nothing about. */
  token(): string;
}

/** Gives the stream for a name. In a simulation, its numbers depend on the seed and that name alone. */
export type Randomness = (name: string) => RandomStream;
