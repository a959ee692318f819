import { expect, test } from "vitest";
import { NoiseHandshake } from "../src/noise.ts";
import { KeyPair } from "../src/primitives.ts";

const bytes = (hex) => Buffer.from(hex, "hex");
const hex = (data) => Buffer.from(data).toString("hex");
const pair = (key) => new KeyPair("X25519", bytes(key));

// The facts of the vector for Noise_XX_25519_ChaChaPoly_SHA256 that the cacophony project publishes.
const PROLOGUE = bytes("4a6f686e2047616c74");
const sides = () => [
  new NoiseHandshake(
    true,
    pair("e61ef9919cde45dd5f82166404bd08e38bceb5dfdfded0a34c8df7ed542214d1"),
    PROLOGUE,
    pair("893e28b9dc6ca8d611ab664754b8ceb7bac5117349a4439a6b0569da977c464a"),
  ),
  new NoiseHandshake(
    false,
    pair("4a3acbfdb163dec651dfa3194dece676d437029c62a408b4c5ea9114246e4893"),
    PROLOGUE,
    pair("bbdb4cdbd309f1a1f2e1456967fe288cadd6f712d65dc7b7793d5e63da6b375b"),
  ),
];
const HANDSHAKE = [
  [
    "4c756477696720766f6e204d69736573",
    "ca35def5ae56cec33dc2036731ab14896bc4c75dbb07a61f879f8e3afa4c79444c756477696720766f6e204d69736573",
  ],
  [
    "4d757272617920526f746862617264",
    "95ebc60d2b1fa672c1f46a8aa265ef51bfe38e7ccb39ec5be34069f14480884381cbad1f276e038c48378ffce2b65285e08d6b68aaa3629a5a8639392490e5b9bd5269c2f1e4f488ed8831161f19b7815528f8982ffe09be9b5c412f8a0db50f8814c7194e83f23dbd8d162c9326ad",
  ],
  [
    "462e20412e20486179656b",
    "c7195ffacac1307ff99046f219750fc47693e23c3cb08b89c2af808b444850a80ae475b9df0f169ae80a89be0865b57f58c9fea0d4ec82a286427402f113e4b6ae769a1d95941d49b25030",
  ],
];
const TRANSPORT = [
  [1, 0, "4361726c204d656e676572", "96763ed773f8e47bb3712f0e29b3060ffc956ffc146cee53d5e1df"],
  [0, 0, "4a65616e2d426170746973746520536179", "3e40f15f6f3a46ae446b253bf8b1d9ffb6ed9b174d272328ff91a7e2e5c79c07f5"],
  [
    1,
    1,
    "457567656e2042f6686d20766f6e2042617765726b",
    "eb3f3515110702e047a6c9da4478b6ead94873c11c0f2d710ddb3f09fce024b3a58502ae3f",
  ],
];

test("the handshake and the messages after it are those of the published vector", () => {
  const both = sides();
  for (const [n, [payload, message]] of HANDSHAKE.entries()) {
    expect(hex(both[n % 2].write(bytes(payload)))).toBe(message);
    expect(hex(both[1 - (n % 2)].read(bytes(message)))).toBe(payload);
  }
  const ciphers = both.map((side) => side.finish());
  for (const [from, count, payload, message] of TRANSPORT) {
    expect(hex(ciphers[from].seal(bytes(payload)))).toBe(message);
    expect(hex(ciphers[1 - from].open(count, bytes(message)))).toBe(payload);
    expect(ciphers[1 - from].open(count + 1, bytes(message))).toBeUndefined();
    expect(ciphers[from].open(count, bytes(message))).toBeUndefined();
  }
});

test("a second or third message that is cut off or has any byte changed is turned down, and spoils nothing", () => {
  const both = sides();
  for (const [n, [payload, message]] of HANDSHAKE.entries()) {
    const [whole, reader] = [bytes(message), both[1 - (n % 2)]];
    both[n % 2].write(bytes(payload));
    for (const at of n === 0 ? [] : whole.keys()) {
      expect(reader.read(whole.subarray(0, at))).toBeUndefined();
      expect(reader.read(whole.with(at, whole[at] ^ 1))).toBeUndefined();
    }
    expect(hex(reader.read(whole))).toBe(payload);
  }
});

test("a key of small order gets no answer", () => {
  const [, responder] = sides();
  responder.read(new Uint8Array(32));
  expect(responder.write(new Uint8Array())).toBeUndefined();
});

test("ciphers that were set up in a pause give the same bytes, through forgeries, losses and repeats", async () => {
  const both = sides();
  for (const [n, [payload]] of HANDSHAKE.entries()) both[1 - (n % 2)].read(both[n % 2].write(bytes(payload)));
  const [ours, theirs] = both.map((side) => side.finish());
  const pause = () => new Promise(setImmediate);
  const sealed = [];
  for (const plain of [TRANSPORT[0][2], TRANSPORT[2][2], "02", "03"]) {
    sealed.push(theirs.seal(bytes(plain)));
    await pause();
  }
  expect(sealed.slice(0, 2).map(hex)).toEqual([TRANSPORT[0][3], TRANSPORT[2][3]]);
  const opened = [];
  for (const [count, message] of [
    [0, 1],
    [0, 0],
    [2, 2],
    [1, 1],
    [2, 2],
    [3, 2],
    [3, 3],
  ]) {
    ours.seal(bytes("00"));
    await pause();
    const plain = ours.open(count, sealed[message]);
    opened.push(plain && hex(plain));
  }
  expect(opened).toEqual([undefined, TRANSPORT[0][2], "02", TRANSPORT[2][2], "02", undefined, "03"]);
});
