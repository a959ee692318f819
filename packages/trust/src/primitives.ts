// All the cryptography that credentials need, from the platform's OpenSSL. Keys are 32 bytes.

import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  type KeyObject,
  randomBytes,
  sign,
  verify,
} from "node:crypto";

export const KEY_BYTES = 32;
export const TAG_BYTES = 16;

const view = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const toBase64 = (bytes: Uint8Array): string => view(bytes).toString("base64url");
export const fromBase64 = (text: string): Uint8Array => Buffer.from(text, "base64url");
export const toText = (bytes: Uint8Array): string => view(bytes).toString();
export const fromText = (text: string): Uint8Array => Buffer.from(text);
export const join = (...parts: Uint8Array[]): Uint8Array => Buffer.concat(parts);

export const randomKey = (): Uint8Array => randomBytes(KEY_BYTES);
export const hash = (bytes: Uint8Array): Uint8Array => createHash("sha256").update(bytes).digest();
export const hmac = (key: Uint8Array, bytes: Uint8Array): Uint8Array =>
  createHmac("sha256", key).update(bytes).digest();

/** What precedes a bare key in PKCS #8, as RFC 8410 has it. */
const PKCS8 = { X25519: "302e020100300506032b656e04220420", Ed25519: "302e020100300506032b657004220420" };
type Curve = keyof typeof PKCS8;

function publicKeyOn(crv: Curve, key: Uint8Array): KeyObject {
  return createPublicKey({ key: { kty: "OKP", crv, x: toBase64(key) }, format: "jwk" });
}

/** It keeps its private half out of sight of whatever prints or serialises it. */
export class KeyPair {
  readonly publicKey: Uint8Array;
  readonly #privateKey: KeyObject;

  constructor(curve: Curve, privateKey = randomKey()) {
    const der = Buffer.concat([Buffer.from(PKCS8[curve], "hex"), privateKey]);
    this.#privateKey = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
    this.publicKey = fromBase64(createPublicKey(this.#privateKey).export({ format: "jwk" }).x ?? "");
  }

  /** X25519. It throws for a public key of small order. */
  agree(publicKey: Uint8Array): Uint8Array {
    return diffieHellman({ privateKey: this.#privateKey, publicKey: publicKeyOn("X25519", publicKey) });
  }

  /** Ed25519. */
  sign(message: Uint8Array): Uint8Array {
    return sign(null, message, this.#privateKey);
  }
}

export function isSignedBy(publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  try {
    return verify(null, message, publicKeyOn("Ed25519", publicKey), signature);
  } catch {
    return false;
  }
}

const NONCE = Buffer.alloc(12);

function nonceOf(count: number): Buffer {
  NONCE.writeUInt32LE(count % 2 ** 32, 4);
  NONCE.writeUInt32LE(Math.floor(count / 2 ** 32), 8);
  return NONCE;
}

export type Encryptor = (plain: Uint8Array, associated?: Uint8Array) => Uint8Array;
/** Undefined if it is not what an `Encryptor` made of the same key, count and associated data. */
export type Decryptor = (sealed: Uint8Array, associated?: Uint8Array) => Uint8Array | undefined;

/** ChaCha20-Poly1305, for one message. No `count` may be used twice with one key. */
export function encryptor(key: Uint8Array, count: number): Encryptor {
  const cipher = createCipheriv("chacha20-poly1305", key, nonceOf(count), { authTagLength: TAG_BYTES });
  return (plain, associated) => {
    if (associated !== undefined) cipher.setAAD(associated, { plaintextLength: plain.length });
    return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  };
}

/** For one message. */
export function decryptor(key: Uint8Array, count: number): Decryptor {
  const decipher = createDecipheriv("chacha20-poly1305", key, nonceOf(count), { authTagLength: TAG_BYTES });
  return (sealed, associated) => {
    const length = sealed.length - TAG_BYTES;
    if (length < 0) return undefined;
    if (associated !== undefined) decipher.setAAD(associated, { plaintextLength: length });
    decipher.setAuthTag(sealed.subarray(length));
    const plain = decipher.update(sealed.subarray(0, length));
    try {
      decipher.final();
      return plain;
    } catch {
      return undefined;
    }
  };
}
