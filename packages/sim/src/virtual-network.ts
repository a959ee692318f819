import type { Clock, RandomStream } from "#base";
import { describe } from "#base";
import { carriesMessages, isDatagram, type Port, type PortHost } from "#ports";
import { show } from "#world";
import { drawArrivals, type FrameOdds } from "./schedule/director.ts";
import type { Scheduler } from "./schedule/scheduler.ts";
import { Errand } from "./schedule/task.ts";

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
  /** What a schedule calls it. */
  readonly name: string;
  readonly host: PortHost;
}

/** The frames from one runtime to another that carry messages, or those that do not. */
interface Channel {
  readonly errand: Errand;
  frames: number;
}

/** A medium in memory, on virtual time. It carries the same frames as a real one. */
export class VirtualNetwork {
  readonly #clock: Clock;
  readonly #random: RandomStream;
  readonly #odds: FrameOdds;
  readonly #scheduler: Scheduler | undefined;
  readonly #channels = new Map<string, Channel>();
  #carriedFrames = false;
  #carriedBroadcasts = false;
  readonly #stations = new Map<string, Station>();
  #partitions: ReadonlyMap<object, number>[] = [];
  /** Present while frames travel at once and unharmed. */
  #express: (() => void)[] | undefined;

  constructor(clock: Clock, random: RandomStream, { latency, loss, duplication }: Weather, scheduler?: Scheduler) {
    const [least, most] = toDelays(latency);
    this.#scheduler = scheduler;
    this.#clock = clock;
    this.#random = random;
    this.#odds = {
      least,
      most,
      loss: toProbability(loss, "loss"),
      duplication: toProbability(duplication, "duplication"),
    };
  }

  /** For each option of the weather that is set, whether it has had anything to act on so far. */
  get weatherUse(): Record<string, boolean> {
    const { most: latency, loss, duplication } = this.#odds;
    const acted = (name: string): boolean => this.#carriedFrames || (this.#carriedBroadcasts && name !== "duplication");
    const set = Object.entries({ latency, loss, duplication }).filter(([, value]) => value > 0);
    return Object.fromEntries(set.map(([name]) => [name, acted(name)]));
  }

  /** For one copy of a best-effort message: draws a delay, or Infinity for a loss. Undefined if neither ever happens. */
  broadcastDelays(random: RandomStream): (() => number) | undefined {
    const { least, most, loss } = this.#odds;
    if (most === 0 && loss === 0) return undefined;
    return () => {
      this.#carriedBroadcasts = true;
      return random.next() < loss ? Infinity : least + (most - least) * random.next();
    };
  }

  port(owner: object, name: string): Port {
    let station: Station | undefined;
    return {
      open: (host) => {
        station = { owner, name, host };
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

  /** Returns the way to end this partition alone. */
  partition(sides: readonly (readonly object[])[]): () => void {
    const partition = new Map(sides.flatMap((side, index) => side.map((owner) => [owner, index] as const)));
    this.#partitions.push(partition);
    return () => this.#keepOnly(this.#partitions.filter((each) => each !== partition));
  }

  heal(): void {
    this.#keepOnly([]);
  }

  #keepOnly(partitions: ReadonlyMap<object, number>[]): void {
    this.#partitions = partitions;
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
    const channel = this.#scheduler && this.#channelOf(frame, from, to);
    // The radio draws a broadcast's loss and latency for each receiver by itself, once it is in the receiver's runtime.
    for (const time of isDatagram(frame) ? [this.#clock.now()] : this.#arrivals(channel))
      this.#clock.at(time, deliver, false, channel?.errand);
  }

  #arrivals(channel: Channel | undefined): readonly number[] {
    const now = this.#clock.now();
    const chosen =
      channel && this.#scheduler?.chooser.delaysOf?.(`${channel.errand.name} ${++channel.frames}`, this.#odds);
    this.#carriedFrames = true;
    return chosen?.map((delay) => now + delay) ?? drawArrivals(now, this.#odds, this.#random);
  }

  #channelOf(frame: string, from: Station, to: Station): Channel {
    const kind = carriesMessages(frame) ? "frame" : "chore";
    const name = `${kind === "frame" ? "frame" : "signal"} from ${from.name} to ${to.name}`;
    const channel = this.#channels.get(name) ?? { errand: new Errand(kind, name, to.name), frames: 0 };
    this.#channels.set(name, channel);
    return channel;
  }
}
