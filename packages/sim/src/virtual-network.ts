import type { Clock, RandomStream } from "#base";
import { describe } from "#base";
import { isDatagram, type Port, type PortHost } from "#ports";
import { show } from "#world";

/** The faults of the frames between runtimes. Latency and loss also apply to broadcasts and fields. Each defaults to 0. */
export interface Weather {
  /** Milliseconds, or a range from which each frame's delay is drawn, so that frames overtake each other. */
  readonly latency?: number | readonly [least: number, most: number] | undefined;
  /** The probability that a frame is lost. */
  readonly loss?: number | undefined;
  /** The probability that a frame arrives twice. */
  readonly duplication?: number | undefined;
}

export const NETWORK_FAULT_OPTIONS = ["latency", "loss", "duplication"];

function toDelays(input: unknown = 0): readonly [number, number] {
  const bounds: unknown[] = Array.isArray(input) ? input : [input, input];
  const [least = Number.NaN, most = Number.NaN] = bounds.filter((each) => typeof each === "number");
  if (bounds.length === 2 && least >= 0 && least <= most && most < Infinity) return [least, most];
  throw new RangeError(`latency must be milliseconds or [least, most], not ${show(input)}`);
}

function toProbability(input: unknown = 0, name: string): number {
  if (typeof input === "number" && input >= 0 && input <= 1) return input;
  throw new RangeError(`${name} must be a probability from 0 to 1, not ${describe(input)}`);
}

interface Station {
  /** What a partition names. It stays the same across a restart. */
  readonly owner: object;
  readonly host: PortHost;
}

/** A medium in memory, on virtual time. It carries the same frames as a real one. */
export class VirtualNetwork {
  readonly #clock: Clock;
  readonly #random: RandomStream;
  readonly #latency: readonly [number, number];
  readonly #loss: number;
  readonly #duplication: number;
  readonly #stations = new Map<string, Station>();
  #partitions: ReadonlyMap<object, number>[] = [];
  /** Present while frames travel at once and unharmed. */
  #express: (() => void)[] | undefined;

  constructor(clock: Clock, random: RandomStream, { latency, loss, duplication }: Weather) {
    this.#clock = clock;
    this.#random = random;
    this.#latency = toDelays(latency);
    this.#loss = toProbability(loss, "loss");
    this.#duplication = toProbability(duplication, "duplication");
  }

  /** For one copy of a best-effort message: draws a delay, or Infinity for a loss. Undefined if neither ever happens. */
  broadcastDelays(random: RandomStream): (() => number) | undefined {
    const [least, most] = this.#latency;
    if (most === 0 && this.#loss === 0) return undefined;
    return () => (random.next() < this.#loss ? Infinity : least + (most - least) * random.next());
  }

  port(owner: object): Port {
    let station: Station | undefined;
    return {
      open: (host) => {
        station = { owner, host };
        this.#stations.set(host.id, station);
      },
      send: (frame, to) => {
        const receivers = to === undefined ? this.#stations.values() : [this.#stations.get(to)];
        for (const receiver of receivers)
          if (station && receiver && receiver !== station) this.#carry(frame, station, receiver);
      },
      close: () => {
        if (station && this.#stations.get(station.host.id) === station) this.#stations.delete(station.host.id);
        station = undefined;
      },
    };
  }

  /** Carries the frames that `act` sets off at once, so that a runtime has met the others by the time that it exists. */
  instantly(act: () => void): void {
    const express: (() => void)[] = [];
    this.#express = express;
    try {
      act();
      for (const deliver of express) deliver();
    } finally {
      this.#express = undefined;
    }
  }

  partition(sides: readonly (readonly object[])[]): void {
    this.#partitions.push(new Map(sides.flatMap((side, index) => side.map((owner) => [owner, index] as const))));
  }

  heal(): void {
    this.#partitions = [];
    for (const { host } of this.#stations.values()) host.reconnected();
  }

  #parted({ owner: a }: Station, { owner: b }: Station): boolean {
    return this.#partitions.some((sides) => sides.has(a) && sides.has(b) && sides.get(a) !== sides.get(b));
  }

  #carry(frame: string, from: Station, to: Station): void {
    if (this.#parted(from, to)) return;
    const deliver = (): void => {
      // By id, so that a frame meant for one life can reach the next, as on a real network.
      if (!this.#parted(from, to)) this.#stations.get(to.host.id)?.host.receive(frame);
    };
    if (this.#express !== undefined) {
      this.#express.push(deliver);
      return;
    }
    // The radio draws a broadcast's loss and latency for each receiver by itself, once it is in the receiver's runtime.
    if (isDatagram(frame)) {
      this.#clock.at(this.#clock.now(), deliver);
      return;
    }
    const [least, most] = this.#latency;
    const copies = this.#random.next() < this.#loss ? 0 : this.#random.next() < this.#duplication ? 2 : 1;
    for (let i = 0; i < copies; i++)
      this.#clock.at(this.#clock.now() + least + (most - least) * this.#random.next(), deliver);
  }
}
