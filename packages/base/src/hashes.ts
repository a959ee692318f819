import { createHash } from "node:crypto";

/** The SHA-256 hash of bytes, or of a text in UTF-8. */
export function sha256(data: string | Uint8Array, encoding: "hex" | "base64url"): string {
  return createHash("sha256").update(data).digest(encoding);
}

/** The SHAKE256 hash of a text in UTF-8, which has as many bytes as are asked for. */
export function shake256(text: string, bytes: number): Uint8Array {
  return createHash("shake256", { outputLength: bytes }).update(text).digest();
}
