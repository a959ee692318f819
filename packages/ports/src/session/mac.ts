import { createHmac, timingSafeEqual } from "node:crypto";

/** The key that a secret gives for one purpose, by HMAC-SHA-256. */
export function keyFor(secret: string, purpose: string): Uint8Array {
  return createHmac("sha256", secret).update(purpose).digest();
}

/** The message authentication code of a text: its HMAC-SHA-256, as 43 characters of base64url. */
export function macOf(key: Uint8Array, text: string): string {
  return createHmac("sha256", key).update(text).digest("base64url");
}

/** Whether `mac`, which must have 43 characters, is the text's. The comparison takes constant time. */
export function isMacOf(key: Uint8Array, text: string, mac: string): boolean {
  return timingSafeEqual(Buffer.from(macOf(key, text)), Buffer.from(mac));
}
