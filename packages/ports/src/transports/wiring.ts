import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { messageOf } from "#base";
import type { Attachment, Link } from "../port.ts";
import { isAuthentic, parseFrame } from "../session/frames.ts";
import { ITSELF, type Mesh } from "../session/mesh.ts";
import { backOff } from "./backoff.ts";
import { startBeacon } from "./beacon.ts";
import { type Endpoint, formatEndpoint, isLoopback, isWildcard, toEndpoint } from "./endpoint.ts";
import { CONNECTING, type Plan } from "./plan.ts";
import { tcp } from "./tcp.ts";
import { CONNECT_TIMEOUT, type Transport, type TransportOptions } from "./transport.ts";

/** On a port nobody can tell who else is there, so joining ends once no newcomer has shown for this long. */
const QUIET = 200;
/** How long joining waits for runtimes that it has only been told of. */
const SETTLING = 2000;
/** Failures that only mean that a peer is not there yet. Any other will not go away by itself. */
const ABSENT =
  /ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|UNREACH|EAI_AGAIN|does not answer|connection refused|timed? ?out|hang up|closed/i;

/** A peer refuses this runtime, or a port fails, in a way that needs someone's attention. */
export class NetworkError extends Error {
  override readonly name = "NetworkError";
}

/** The libraries behind a scheme load only when it is used. */
async function transportFor({ scheme }: Endpoint): Promise<Transport> {
  return scheme === "tcp" || scheme === "tls" ? tcp : (await import("./websocket.ts")).websocket;
}

/** Keeps a mesh supplied with real links: it listens, dials, redials, and dials the runtimes that it learns of. */
export class Wiring {
  readonly addresses: string[] = [];
  readonly #mesh: Mesh;
  readonly #plan: Plan;
  readonly #report: (error: NetworkError) => void;
  readonly #closing = new AbortController();
  readonly #closers: (() => unknown)[] = [];
  readonly #dialers = new Set<Promise<void>>();
  readonly #pursued = new Set<string>();
  readonly #refusals = new WeakMap<Link, string>();
  /** The last failure reported for each address, so that retries do not repeat it. */
  readonly #reported = new Map<string, string | undefined>();
  #changedAt = 0;

  constructor(mesh: Mesh, plan: Plan, report: (error: NetworkError) => void) {
    this.#mesh = mesh;
    this.#plan = plan;
    this.#report = report;
    setMaxListeners(0, this.#closing.signal);
    mesh.onRefusal = (link, reason) => this.#refusals.set(link, reason);
    mesh.onChange = () => {
      this.#changedAt = performance.now();
      for (const id of mesh.routes.distant) this.#pursue(id, () => this.#sightingsOf(id));
    };
  }

  /** Resolves once it listens, and has tried each peer once. */
  async start(): Promise<void> {
    const { listen, advertise, peers, ports, discovery } = this.#plan;
    for (const endpoint of listen) await this.#listen(endpoint);
    this.#mesh.addresses = advertise?.map(formatEndpoint) ?? this.addresses;
    const brokers = await Promise.all(
      peers.filter(({ scheme }) => scheme === "nats").map((endpoint) => this.#broker(endpoint)),
    );
    const opening = [...ports, ...brokers].map(async (port, i) => {
      this.#closers.push(() => port.close());
      await this.#mesh.open(port, (error) => this.#fail(`ports[${i}]`, `it failed to send: ${error}`));
    });
    await Promise.all([
      ...opening,
      ...peers.filter(({ scheme }) => scheme !== "nats").map((endpoint) => this.#keepDialling(endpoint)),
    ]);
    if (discovery !== undefined) await this.#discover(discovery);
    const start = performance.now();
    const isQuiet = (): boolean => opening.length === 0 || performance.now() > Math.max(start, this.#changedAt) + QUIET;
    await this.#until(() => this.#mesh.settled && isQuiet(), SETTLING);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled([...this.#closers.map(async (close) => close()), ...this.#dialers]);
  }

  /** For the two short waits at the start, where a few looks are simpler than listening to everything that may matter. */
  async #until(holds: () => boolean, patience: number): Promise<void> {
    for (const end = performance.now() + patience; !holds() && performance.now() < end; ) await setTimeout(2);
  }

  #options(attach: TransportOptions["attach"]): TransportOptions {
    const { tls, secret } = this.#plan;
    return { frameBytes: this.#mesh.identity.frameBytes, tls, guarded: secret !== undefined, attach };
  }

  #fail(what: string, reason: string | undefined): void {
    if (reason !== undefined && (ABSENT.test(reason) || this.#closing.signal.aborted)) return;
    if (reason !== undefined && this.#reported.get(what) !== reason)
      this.#report(new NetworkError(`${what}: ${reason}`));
    this.#reported.set(what, reason);
  }

  async #listen(endpoint: Endpoint): Promise<void> {
    try {
      const listener = await (await transportFor(endpoint)).listen(
        endpoint,
        this.#options((link) => this.#mesh.attach(link)),
      );
      this.#closers.push(listener.close);
      this.addresses.push(formatEndpoint({ ...endpoint, port: listener.port }));
    } catch (cause) {
      throw new NetworkError(`cannot listen on ${formatEndpoint(endpoint)}: ${messageOf(cause)}`, { cause });
    }
  }

  async #broker(endpoint: Endpoint): Promise<Plan["ports"][number]> {
    const { NatsPort } = await import("./nats.ts");
    return new NatsPort(endpoint, this.#plan.tls, (error) => this.#fail(formatEndpoint(endpoint), error?.message));
  }

  /** One connection from its start to its end. Resolves with the reason for a failure, if one is known. */
  async #connect(
    endpoint: Endpoint,
    attached: (attachment: Attachment) => void = () => {},
  ): Promise<string | undefined> {
    let link: Link | undefined;
    const attach = (made: Link): Attachment => {
      const attachment = this.#mesh.attach(made);
      link = made;
      attached(attachment);
      return attachment;
    };
    try {
      const transport = await transportFor(endpoint);
      const { signal } = this.#closing;
      const error = signal.aborted ? undefined : await transport.dial(endpoint, this.#options(attach), signal);
      return (link && this.#refusals.get(link)) ?? (error && (error.message || String(Reflect.get(error, "code"))));
    } catch (error) {
      return String(error);
    }
  }

  #track(dialer: Promise<void>): void {
    this.#dialers.add(dialer);
    void dialer.then(() => this.#dialers.delete(dialer));
  }

  /** Dials a configured peer for as long as the runtime lives. Resolves once the first try has come to something. */
  async #keepDialling(endpoint: Endpoint): Promise<void> {
    const { signal } = this.#closing;
    const { routes } = this.#mesh;
    let latest: Attachment | undefined;
    let tries = 0;
    const dial = async (): Promise<void> => {
      for (let failures = 0; !signal.aborted; failures++) {
        // If the peer has dialled this runtime too, one connection is enough.
        if (latest?.peer === undefined || routes.linkTo(latest.peer)?.shared !== false) {
          const earlier = latest;
          const reason = await this.#connect(endpoint, (attachment) => {
            latest = attachment;
          });
          tries++;
          if (reason === ITSELF) return;
          if (latest !== earlier && latest?.peer !== undefined && reason === undefined) failures = 0;
          this.#fail(formatEndpoint(endpoint), reason);
        }
        await backOff(failures, signal);
      }
    };
    this.#track(dial());
    await this.#until(() => tries > 0 || routes.hasHeard(latest?.peer ?? ""), CONNECT_TIMEOUT);
  }

  /** Dials a runtime that it has learnt of, for as long as it has addresses and no direct link. */
  #pursue(id: string, addresses: () => Endpoint[]): void {
    if (this.#pursued.has(id) || addresses().length === 0) return;
    const { signal } = this.#closing;
    const dial = async (): Promise<void> => {
      // Where both listen, the one with the lower id goes first, so that they seldom make two connections.
      if (this.addresses.length > 0 && this.#mesh.identity.id > id) await backOff(4, signal);
      for (let tries = 0; !signal.aborted && this.#mesh.routes.linkTo(id) === undefined; tries++) {
        const known = addresses();
        const endpoint = known[tries % known.length];
        if (endpoint === undefined) break;
        await this.#connect(endpoint);
        await backOff(tries, signal);
      }
      this.#pursued.delete(id);
    };
    this.#pursued.add(id);
    this.#track(dial());
  }

  #sightingsOf(id: string): Endpoint[] {
    return this.#mesh.routes.sightings(id).flatMap(({ neighbour, link }) => {
      // What the teller sees on its own loopback is at the teller's host.
      const host = neighbour.host !== undefined && isLoopback(neighbour.host) ? link?.remoteHost : neighbour.host;
      return this.#dialable(neighbour.addresses, host);
    });
  }

  /** The addresses that can be dialled from here, for a runtime that was seen at a host. */
  #dialable(addresses: readonly string[], seenAt: string | undefined): Endpoint[] {
    return addresses.flatMap((address) => {
      try {
        const told = toEndpoint(address, "an address", CONNECTING);
        const host = isWildcard(told.host) ? seenAt : told.host;
        if (host === undefined) return [];
        const usable = isLoopback(host) ? seenAt === undefined || isLoopback(seenAt) : this.#plan.secret !== undefined;
        return usable ? [{ ...told, host }] : [];
      } catch {
        return [];
      }
    });
  }

  async #discover(endpoint: Endpoint): Promise<void> {
    const mesh = this.#mesh;
    const hear = (text: string, host: string): void => {
      try {
        const frame = isAuthentic(text, mesh.key) ? parseFrame(text) : undefined;
        if (frame?.kind !== "announce" || frame.from === mesh.identity.id) return;
        const until = performance.now() + SETTLING;
        this.#pursue(frame.from, () => (performance.now() < until ? this.#dialable(frame.addresses ?? [], host) : []));
      } catch {
        // Anyone may send to a broadcast address.
      }
    };
    try {
      this.#closers.push(
        await startBeacon(
          endpoint,
          mesh.addresses.length > 0 ? mesh.announcement({ addresses: mesh.addresses }) : undefined,
          hear,
        ),
      );
    } catch (cause) {
      throw new NetworkError(`cannot use ${formatEndpoint(endpoint)} for discovery: ${messageOf(cause)}`, { cause });
    }
  }
}
