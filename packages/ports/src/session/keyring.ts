import type { Trust } from "#trust";
import { isMacOf, keyFor, macOf } from "./mac.ts";

/** The keys that a runtime's secrets give for one purpose. It follows the secrets when they are replaced. */
export class Keyring {
  readonly #trust: Trust;
  readonly #purpose: string;
  #secrets: readonly string[] = [];
  #keys: Uint8Array[] = [];

  constructor(trust: Trust, purpose: string) {
    this.#trust = trust;
    this.#purpose = purpose;
  }

  sign(text: string): string {
    return macOf(this.#current[0] as Uint8Array, text);
  }

  accepts(text: string, mac: string): boolean {
    return this.#current.some((key) => isMacOf(key, text, mac));
  }

  get #current(): Uint8Array[] {
    const { secrets } = this.#trust;
    if (secrets !== this.#secrets) this.#keys = secrets.map((secret) => keyFor(secret, this.#purpose));
    this.#secrets = secrets;
    return this.#keys;
  }
}
