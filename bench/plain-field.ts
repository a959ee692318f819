// XC in the obvious way, with string paths and Maps: the baseline of the benchmark, and the reference of the tests.

class PlainNValue<T> {
  readonly fallback: T;
  readonly self: T;
  readonly entries: ReadonlyMap<string, T>;

  constructor(fallback: T, self: T, entries: ReadonlyMap<string, T>) {
    this.fallback = fallback;
    this.self = self;
    this.entries = entries;
  }

  map<R>(change: (value: T) => R): PlainNValue<R> {
    return this.zip(this, change);
  }

  zip<U, R>(other: PlainNValue<U>, combine: (value: T, other: U) => R): PlainNValue<R> {
    const entries = new Map<string, R>();
    for (const [id, value] of this.entries) {
      const theirs = other.entries.get(id);
      if (theirs !== undefined && aligned.has(id)) entries.set(id, combine(value, theirs));
    }
    return new PlainNValue(combine(this.fallback, other.fallback), combine(this.self, other.self), entries);
  }

  filter(keep: PlainNValue<boolean>): PlainNValue<T> {
    const entries = [...this.entries].filter(([id]) => aligned.has(id) && keep.entries.get(id));
    return new PlainNValue(this.fallback, this.self, new Map(entries));
  }

  withSelf(value: T): PlainNValue<T> {
    return new PlainNValue(this.fallback, value, this.map((same) => same).entries);
  }

  fold<A>(initial: A, step: (accumulated: A, value: T) => A): A {
    let accumulated = initial;
    for (const [id, value] of this.entries) if (aligned.has(id)) accumulated = step(accumulated, value);
    return accumulated;
  }
}

type Export = ReadonlyMap<string, unknown>;

export interface PlainDevice {
  readonly id: string;
  readonly sensors: Readonly<Record<string, unknown>>;
  /** The length of each link. */
  readonly links: Map<PlainDevice, number>;
  readonly inbox: Map<string, { readonly message: Export; readonly time: number; readonly length: number }>;
  own: Export;
}

export function plainDevice(id: string, sensors: PlainDevice["sensors"]): PlainDevice {
  return { id, sensors, links: new Map(), inbox: new Map(), own: new Map() };
}

let device = plainDevice("", {});
let out = new Map<string, unknown>();
let path = "";
let count = 0;
let aligned: ReadonlyMap<string, Export> = new Map();

function inside<T>(step: string, body: () => T): T {
  const outer = { path, count, aligned };
  path = `${path}/${step}`;
  count = 0;
  const still = new Map<string, Export>();
  for (const [id, message] of aligned) if (message.has(path)) still.set(id, message);
  aligned = still;
  out.set(path, true);
  const result = body();
  const shrunk = result instanceof PlainNValue ? result.map((same) => same) : result;
  ({ path, count, aligned } = outer);
  return shrunk as T;
}

class Both {
  readonly message: unknown;
  readonly result: unknown;

  constructor(message: unknown, result: unknown) {
    this.message = message;
    this.result = result;
  }
}

function exchange<T>(initial: T, body: (heard: PlainNValue<T>) => unknown): unknown {
  return inside(`x${count++}`, () => {
    const entries = new Map<string, T>();
    for (const [id, message] of aligned) {
      const sent = message.get(path);
      entries.set(id, sent instanceof PlainNValue ? (sent.entries.get(device.id) ?? sent.fallback) : sent);
    }
    const own = device.own.get(path) ?? initial;
    const outcome = body(new PlainNValue(initial, own instanceof PlainNValue ? own.self : own, entries));
    const { message, result } = outcome instanceof Both ? outcome : new Both(outcome, outcome);
    out.set(path, message instanceof PlainNValue ? message.map((same) => same) : message);
    return result;
  });
}

export const plain = {
  exchange,
  sending: (message: unknown, result: unknown): Both => new Both(message, result),
  share: <T>(initial: T, body: (heard: PlainNValue<T>) => T): T => exchange(initial, body) as T,
  rep: <T>(initial: T, body: (last: T) => T): T => exchange(initial, (heard) => body(heard.self)) as T,
  nbr: <T>(value: T): unknown => exchange(value, (heard) => new Both(value, heard.withSelf(value))),
  branch: <T>(condition: boolean, a: () => T, b: () => T): T => inside(`${condition}${count++}`, condition ? a : b),
  align: <T>(key: unknown, body: () => T): T => inside(`[${JSON.stringify(key)}]`, body),
  uid: (): string => device.id,
  sense: <T>(name: string): T => device.sensors[name] as T,
  senseDist(): PlainNValue<number> {
    const lengths = new Map<string, number>();
    for (const [id, { length }] of device.inbox) lengths.set(id, length);
    return new PlainNValue(Infinity, 0, lengths);
  },
};

/** Runs one round, and leaves the message with each linked device. */
export function plainRound<T>(on: PlainDevice, program: () => T, now = 0, retention = Infinity): T {
  const heard = new Map<string, Export>();
  for (const [id, { message, time }] of on.inbox) {
    if (time < now - retention) on.inbox.delete(id);
    else heard.set(id, message);
  }
  [device, out, path, count, aligned] = [on, new Map(), "", 0, heard];
  const result = program();
  on.own = out;
  for (const [other, length] of on.links) other.inbox.set(on.id, { message: out, time: now, length });
  return result;
}
