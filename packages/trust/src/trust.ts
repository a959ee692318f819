import { checkOptions, sha256 } from "#base";
import { type Credential, NAME, readAuthority, readCredential } from "./credential.ts";
import { CredentialError, kindOfKey } from "./key-text.ts";
import type { KeyPair } from "./primitives.ts";

/** Whom a runtime lets in. An ensemble has either a secret or credentials. */
export interface TrustOptions {
  /** It is proved by challenge and never sent. Of several, the first signs, and any is accepted. */
  readonly secret?: string | readonly string[] | undefined;
  /** The text of this runtime's credential. */
  readonly credential?: string | Uint8Array | undefined;
  /** The texts of the public keys whose credentials it accepts. */
  readonly authorities?: readonly (string | Uint8Array)[] | undefined;
  /** The names or serials of the credentials that it refuses. */
  readonly revoked?: readonly string[] | undefined;
}

export const TRUST_OPTIONS = ["secret", "credential", "authorities", "revoked"];

/** A recorded handshake lets someone test guesses at a secret. */
const SHORTEST_SECRET = 16;
const MOST_SECRETS = 8;

interface Terms {
  readonly secrets: readonly string[];
  readonly own: { readonly credential: Credential; readonly keys: KeyPair } | undefined;
  /** A simulated runtime may leave them out, and then trusts all. */
  readonly authorities: ReadonlySet<string> | undefined;
  readonly revoked: ReadonlySet<string>;
}

const NO_TERMS: Terms = { secrets: [], own: undefined, authorities: undefined, revoked: new Set() };

function toSecrets(input: unknown): readonly string[] {
  const secrets: unknown[] = Array.isArray(input) ? [...input] : [input];
  if (secrets.length === 0 || !secrets.every((each): each is string => typeof each === "string" && each !== ""))
    throw new TypeError("secret must be a string that is not empty, or a list of such");
  if (secrets.some((each) => kindOfKey(each) !== undefined))
    throw new TypeError("secret is a key or a credential of scel's, which is no secret to share");
  if (secrets.length > MOST_SECRETS) throw new RangeError(`a runtime has at most ${MOST_SECRETS} secrets`);
  return secrets;
}

function setOf(input: unknown, name: string, read: (item: unknown, place: string) => string): Set<string> {
  if (!Array.isArray(input)) throw new TypeError(`${name} must be an array`);
  return new Set(input.map((item, i) => read(item, `${name}[${i}]`)));
}

function toName(input: unknown, place: string): string {
  // It is not repeated, since it may be a whole credential.
  if (typeof input === "string" && NAME.test(input)) return input;
  throw new TypeError(`${place} must be a credential's name or serial, as scel keys show gives them`);
}

function termsOf({ secret, credential, authorities, revoked }: TrustOptions, before: Terms): Terms {
  const terms = {
    secrets: secret === undefined ? before.secrets : toSecrets(secret),
    own: credential === undefined ? before.own : readCredential(credential, "credential"),
    authorities: authorities === undefined ? before.authorities : setOf(authorities, "authorities", readAuthority),
    revoked: revoked === undefined ? before.revoked : setOf(revoked, "revoked", toName),
  };
  if (terms.secrets.length > 0 && terms.own !== undefined)
    throw new TypeError(
      "an ensemble has credentials or a secret, never both (SCEL_SECRET counts for the scel command)",
    );
  if (terms.authorities?.size === 0) throw new TypeError("authorities is empty, so the runtime would accept nobody");
  return terms;
}

function expiryOf({ name, expires }: Credential, now: number): string | undefined {
  return now < expires ? undefined : `the credential "${name}" expired at ${new Date(expires).toISOString()}`;
}

/** A runtime's secrets, or its credential and those that it accepts. They may be replaced while it runs. */
export class Trust {
  #terms: Terms;

  constructor(options: TrustOptions, now: number) {
    this.#terms = termsOf(options, NO_TERMS);
    const expiry = this.credential && expiryOf(this.credential, now);
    if (expiry !== undefined) throw new CredentialError(expiry);
  }

  /** The first signs. It is a new list whenever it changes. */
  get secrets(): readonly string[] {
    return this.#terms.secrets;
  }

  get own(): Terms["own"] {
    return this.#terms.own;
  }

  get credential(): Credential | undefined {
    return this.#terms.own?.credential;
  }

  /** Whether peers must prove anything. */
  get guarded(): boolean {
    return this.secrets.length > 0 || this.own !== undefined;
  }

  /** What is accepted, but unwise. */
  get warning(): string | undefined {
    if (this.secrets.every(({ length }) => length >= SHORTEST_SECRET)) return undefined;
    return `a secret of under ${SHORTEST_SECRET} characters can be guessed; make one with "openssl rand -hex 32"`;
  }

  /** What the id of every runtime with this credential begins with, so that no other can take its sessions over. */
  static prefixOf({ name }: Credential): string {
    return `${sha256(name, "hex").slice(0, 24)}-`;
  }

  /** Why a peer with this credential is not let in, if it is not. */
  objectionTo(credential: Credential, now: number): string | undefined {
    const { authorities, revoked } = this.#terms;
    const { name, serial, authority } = credential;
    if (authorities?.has(authority) === false)
      return `the credential "${name}" is from an authority that is not trusted`;
    return [name, serial, serial.toUpperCase()].some((each) => revoked.has(each))
      ? `the credential "${name}" is revoked`
      : expiryOf(credential, now);
  }

  /** Replaces what is given, or throws and changes nothing. */
  replace(options: TrustOptions, now: number): void {
    checkOptions(options, TRUST_OPTIONS, "setTrust");
    const before = this.#terms;
    const terms = termsOf(options, before);
    const [old, next] = [before.own?.credential, terms.own?.credential];
    if (terms.secrets.length > 0 !== before.secrets.length > 0 || (old === undefined) !== (next === undefined))
      throw new TypeError("a runtime that began without a secret, or without a credential, gets one only by a restart");
    if (old !== undefined && next !== undefined && options.credential !== undefined) {
      const isAlike = next.name === old.name && next.rights.equals(old.rights);
      const fault = isAlike ? expiryOf(next, now) : "a credential with another name or other rights needs a restart";
      if (fault !== undefined) throw new CredentialError(fault);
    }
    this.#terms = terms;
  }
}
