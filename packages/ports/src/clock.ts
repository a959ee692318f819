export type Cancel = () => void;

/** Time, passed in, so that the same runtime runs on the wall clock and in a simulation. All in milliseconds. */
export interface Clock {
  now(): number;
  /** Calls back at a time, never earlier. Among callbacks for one instant, `early` ones go first. */
  at(time: number, callback: () => void, early?: boolean): Cancel;
  /**
   * What `beat` does, if the clock has a cheaper way. The callback must leave no promise work behind, unless it tells
   * `pace` of it.
   */
  beat?(first: number, period: number, callback: () => void): Cancel;
  /** Calls back once the promise work now under way has drained, and before time moves on. */
  soon(callback: () => void): void;
  /** Is told whenever an agent is about to resume. If it returns a promise, the agent must wait for that first. */
  pace(): Promise<void> | undefined;
}

function repeat(clock: Clock, start: number, first: number, period: number, callback: () => void): Cancel {
  let beats = first;
  const again = (): void => {
    beats = Math.max(beats, Math.floor((clock.now() - start) / period)) + 1;
    cancel = clock.at(start + beats * period, again);
    callback();
  };
  let cancel = clock.at(start + first * period, again);
  return () => cancel();
}

/** Calls back every `period`, starting one period from now. Beats do not drift, and missed ones are skipped. */
export function every(clock: Clock, period: number, callback: () => void): Cancel {
  return repeat(clock, clock.now(), 1, period, callback);
}

/** As `every`, from a first time, for synchronous rounds. */
export function beat(clock: Clock, first: number, period: number, callback: () => void): Cancel {
  return clock.beat?.(first, period, callback) ?? repeat(clock, first, 0, period, callback);
}

const RESOLVED = Promise.resolve();

/** Calls back once no promise work is left, without a turn of the event loop. */
export function afterPromises(callback: () => void): void {
  void RESOLVED.then(() => process.nextTick(callback));
}
