import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { DEFAULT_LIMITS, describe, quote } from "#base";
import { expose, hashValue, type Point, snapshot, toPoint, type Value } from "#knowledge";
import { Inbox, Letter } from "#neighbours";
import { Device, type Sender } from "./calculus/device.ts";
import type { Frame } from "./calculus/frame.ts";
import type { Witness } from "./calculus/witness.ts";

/** A device of `fieldBench`. It has no component: the bench sets its sensors, links it and runs its rounds. */
export class InMemoryDevice extends Device {
  readonly links = new Set<InMemoryDevice>();
  readonly #sensors = new Map<string, Value | undefined>();
  readonly #random: ReturnType<typeof xoroshiro128plus>;
  position: Point | undefined;
  output: unknown;

  constructor(sender: Sender) {
    super(sender, new Inbox(), DEFAULT_LIMITS);
    this.#random = xoroshiro128plus(hashValue(sender.id));
    // Seeds that lie close together give much the same first numbers.
    this.#random.jump();
  }

  set(sensors: object): void {
    const owner = `device ${quote(this.id)}`;
    if (typeof sensors !== "object" || sensors === null)
      throw new TypeError(`the sensors of ${owner} must be an object, not ${describe(sensors)}`);
    for (const [name, input] of Object.entries(sensors)) {
      const value = input === undefined ? undefined : snapshot(input, `sensor ${name} of ${owner}`, this.limits);
      if (name === "position" && value !== undefined && toPoint(value) === undefined)
        throw new TypeError(`the position of ${owner} must be [x, y] or [x, y, z]`);
      if (name === "position") this.position = toPoint(value);
      this.#sensors.set(name, value);
    }
  }

  sense(name: string): Value | undefined {
    return name === "id" ? this.id : expose(this.#sensors.get(name));
  }

  random(): number {
    return uniformFloat64(this.#random);
  }

  /** Runs one round, and says whether the device's message has changed. */
  run(program: () => unknown, now: number, witness: Witness | undefined): boolean {
    const [before, first] = [this.message, Number.isNaN(this.lastRound)];
    this.round(program, now, witness);
    return first || this.message !== before;
  }

  send(): void {
    const letter = new Letter<Frame, Sender>(this, this.position, this.message, this.lastRound);
    for (const { inbox } of this.links) inbox.receive(letter);
  }

  protected accept(result: unknown): void {
    this.output = result;
  }

  protected post(frame: Frame): void {
    this.message = frame;
  }
}
