import { describe } from "#base";

export const DEFAULT_ADDRESS = "127.0.0.1:7070";

/** Reads `host:port`, or a port alone, which is then one on loopback. */
export function toAddress(input: unknown, name: string): { readonly host: string; readonly port: number } {
  const text = typeof input === "string" || typeof input === "number" ? String(input).trim() : "";
  const [, bracketed, plain, port] =
    /^(?:http:\/\/)?(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d{1,5})\/?$/i.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new TypeError(`${name} must be host:port or a port, such as ${DEFAULT_ADDRESS}, not ${describe(input)}`);
  return { host: (bracketed ?? plain)?.toLowerCase() || "127.0.0.1", port: Number(port) };
}
