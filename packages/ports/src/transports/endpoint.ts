import { BlockList, isIP } from "node:net";
import { unescape as percentDecode } from "node:querystring";

export type Scheme = "tcp" | "tls" | "ws" | "wss" | "nats" | "udp";

/** A checked URL. */
export interface Endpoint {
  readonly scheme: Scheme;
  /** Without the brackets of an IPv6 address. */
  readonly host: string;
  readonly port: number;
  readonly path: string;
  readonly user: string;
  readonly password: string;
}

const DEFAULT_PORTS: Partial<Record<Scheme, number>> = { ws: 80, wss: 443, nats: 4222 };

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export function isLoopback(host: string): boolean {
  return host === "localhost" || (isIP(host) !== 0 && LOOPBACK.check(host, isIP(host) === 6 ? "ipv6" : "ipv4"));
}

export function isWildcard(host: string): boolean {
  return host === "0.0.0.0" || host === "::";
}

/** Without its credentials, so that it is safe to print. */
export function formatEndpoint({ scheme, host, port, path }: Endpoint): string {
  return `${scheme}://${isIP(host) === 6 ? `[${host}]` : host}:${port}${path}`;
}

/** Checks a URL at the border. `name` is what an error calls it. */
export function toEndpoint(input: unknown, name: string, schemes: readonly Scheme[]): Endpoint {
  const text = typeof input === "string" ? input.trim() : "";
  const refuse = (problem: string): never => {
    const shown = typeof input === "string" ? JSON.stringify(text.replace(/\/\/.*@/, "//")) : String(input);
    throw new TypeError(`${name} is ${shown}, which ${problem}; write a URL such as ${schemes[0]}://127.0.0.1:7000`);
  };
  const url = text.includes("://") && URL.canParse(text) ? new URL(text) : refuse("is not a URL");
  const scheme =
    schemes.find((each) => `${each}:` === url.protocol) ?? refuse(`has none of the schemes ${schemes.join(", ")}`);
  const host = url.hostname.replace(/^\[|\]$/g, "").toLowerCase() || refuse("has no host");
  const port = url.port === "" ? (DEFAULT_PORTS[scheme] ?? refuse("has no port")) : Number(url.port);
  const [user = "", password = ""] = [url.username, url.password].map((part) => percentDecode(part));
  return { scheme, host, port, path: url.pathname === "/" ? "" : url.pathname, user, password };
}
