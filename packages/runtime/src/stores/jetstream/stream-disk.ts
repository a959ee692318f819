import { StoreError } from "#base";
import type { Changes, RealDisk } from "#knowledge";
import type { NatsServers } from "#ports";
import { type Claim, claim } from "./claim.ts";
import { Compactor } from "./compactor.ts";
import { encodeChanges, REMEDY } from "./entry.ts";
import type { Lease } from "./lease.ts";
import type { Records } from "./records.ts";
import { BEATS_A_TIMEOUT, type StreamSettings } from "./settings.ts";
import type { Stream } from "./stream.ts";
import { NOTHING, StreamWriter } from "./stream-writer.ts";

/** A disk in a JetStream stream, which another runtime may take over. */
export class StreamDisk implements RealDisk {
  readonly name: string;
  readonly remedy = REMEDY;
  readonly lease: Lease;
  /** Hears once that the store is no longer this runtime's. */
  onLost: (error: StoreError) => void = () => {};
  readonly #stream: Stream;
  readonly #records: Records;
  readonly #writer: StreamWriter;
  readonly #timeout: number;
  #deadline: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;

  constructor(claimed: Claim, settings: StreamSettings) {
    this.name = claimed.stream.name;
    this.#stream = claimed.stream;
    this.#records = claimed.records;
    this.#writer = new StreamWriter(claimed, settings);
    this.#timeout = settings.timeout;
    this.lease = this.#writer.lease;
    const compactor = new Compactor(this.#stream, this.#writer, this.#records);
    this.#writer.onCommit = () => compactor.consider();
    this.#writer.onLost = (error) => this.onLost(error);
  }

  read(): Iterable<readonly [string, string]> {
    return this.#records.texts;
  }

  snapshot(): Iterable<readonly [string, string]> {
    return new Map(this.#records.texts);
  }

  write(changes: Changes): Promise<void> {
    return this.#writer.inTurn(async () => {
      await this.#writer.commit(encodeChanges(changes));
      this.#records.apply(changes);
    });
  }

  /** From now on, writes fail once none has been acknowledged for a timeout. Otherwise a close could wait for ever. */
  limitWaiting(): void {
    let [seq, silentBeats] = [this.#writer.head.seq, 0];
    // Beats are counted and not timed, so that a pause of this process is not blamed on the servers.
    this.#deadline ??= setInterval(() => {
      silentBeats = seq === this.#writer.head.seq ? silentBeats + 1 : 0;
      seq = this.#writer.head.seq;
      if (silentBeats > BEATS_A_TIMEOUT)
        this.#writer.stop(new StoreError(`the store ${this.name} cannot be written: its servers do not answer`));
    }, this.#timeout / BEATS_A_TIMEOUT).unref();
  }

  close(): Promise<void> {
    this.#closing ??= this.#release();
    return this.#closing;
  }

  /** A lease of 0 lets a standby in at once. If it cannot be written, the last lease runs out. */
  async #release(): Promise<void> {
    const writer = this.#writer;
    const stop = (): void => writer.stop(new StoreError(`the store ${this.name} is closed`));
    this.limitWaiting();
    await writer.inTurn(() => writer.commit(NOTHING, { lease: 0 }).then(stop, stop));
    clearInterval(this.#deadline);
    await this.#stream.close();
  }
}

/** Makes this runtime the store's holder, or throws a `StoreError`. */
export async function openStream(servers: NatsServers, settings: StreamSettings): Promise<StreamDisk> {
  return new StreamDisk(await claim(servers, settings), settings);
}
