import { createPublicKey, verify } from "node:crypto";
import { inspect } from "node:util";
import fc from "fast-check";
import { CredentialError, createAuthority, issueCredential, parsePredicate } from "scel";
import { expect, test } from "vitest";
import { holds } from "#knowledge";
import { readAuthority, readCredential, Trust } from "#trust";
import { attributeValue, condition, textOf } from "../../knowledge/test/arbitraries.ts";
import { Rights } from "../src/rights.ts";

const { privateKey, publicKey } = createAuthority();
const TERMS = { name: "acme", ids: ["acme-*"], attributes: { role: "vehicle", axles: [1, 2] }, free: ["battery"] };
const TEXT = issueCredential(privateKey, TERMS);
const secretOf = (text) => text.trim().split(":").at(-1);

test("a credential says what it was issued with, as a JSON Web Signature that others can check", () => {
  const { credential } = readCredential(TEXT, "it");
  expect(credential).toMatchObject({ name: "acme", authority: readAuthority(publicKey, "it") });
  expect(credential.rights).toMatchObject({ ids: TERMS.ids, fixed: TERMS.attributes, free: TERMS.free, admin: false });
  expect(Math.round((credential.expires - Date.now()) / 86_400_000)).toBe(90);
  const [header, payload, signature] = credential.certificate.split(".");
  const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x: credential.authority }, format: "jwk" });
  expect(verify(null, Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, "base64url"))).toBe(true);
});

test("it may be wrapped, indented, or saved with a byte order mark", () => {
  const forms = [`\ufeff${TEXT}`, TEXT.replace(/.{64}/g, "  $&\r\n"), Buffer.from(TEXT), TEXT.trim()];
  expect(new Set(forms.map((text) => readCredential(text, "it").credential.serial)).size).toBe(1);
});

test("a credential that is cut off or changed is refused or says the same, and no error repeats its key", () => {
  const whole = readCredential(TEXT, "it").credential;
  const change = fc.tuple(fc.nat(TEXT.length - 2), fc.nat(3), fc.string({ maxLength: 3 }), fc.boolean());
  let refused = 0;
  for (const [at, gone, added, cut] of fc.sample(change, { seed: 1, numRuns: 1500 })) {
    const text = TEXT.slice(0, at) + added + (cut ? "" : TEXT.slice(at + gone));
    let read;
    try {
      read = readCredential(text, "it").credential;
    } catch (error) {
      expect(error).toBeInstanceOf(CredentialError);
      expect(error.message).not.toContain(secretOf(TEXT).slice(0, 8));
      refused++;
      continue;
    }
    expect({ ...read, certificate: "" }).toEqual({ ...whole, certificate: "" });
  }
  expect(refused).toBeGreaterThan(1300);
});

test("printing a runtime's trust shows no key", () => {
  const trust = new Trust({ credential: TEXT, authorities: [publicKey] }, 0);
  expect(inspect([trust, trust.own], { depth: 9, showHidden: true }) + JSON.stringify(trust.own)).not.toContain(
    secretOf(TEXT),
  );
});

test.each([
  [{ credential: privateKey }, "credential is an authority's private key, where a credential is needed"],
  [{ credential: "acme.credential" }, "credential must be the text of a credential"],
  [
    { authorities: [privateKey] },
    "authorities[0] is an authority's private key, where an authority's public key is needed",
  ],
  [{ authorities: publicKey }, "authorities must be an array"],
  [{ authorities: [] }, "would accept nobody"],
  [{ credential: TEXT.replace("credential-1", "credential-2") }, "has format 2"],
  [{ credential: TEXT, secret: "s" }, "never both"],
  [{ secret: [] }, "secret must be a string that is not empty"],
  [{ revoked: [3] }, "revoked[0] must be a credential's name or serial"],
])("bad trust is refused: case %#", (options, message) => {
  expect(() => new Trust(options, 0)).toThrow(message);
});

test.each([
  [{ name: "a b" }, "a credential's name has"],
  [{ ids: "acme-*" }, "ids must be a list"],
  [{ ids: ["admin"] }, "--admin"],
  [{ free: ["role"] }, "both fixed and free"],
  [{ attributes: { id: "x" } }, "list it in ids"],
  [{ attributes: { at: new Date() } }, "attribute at"],
  [{ expires: 0 }, "expires must be"],
  [{ ids: Array.from({ length: 300 }, (_, n) => `vehicle-${n}`) }, "use * for ids"],
])("bad terms are refused: case %#", (terms, message) => {
  expect(() => issueCredential(privateKey, { ...TERMS, ...terms })).toThrow(message);
});

test("a pattern of ids covers what a regular expression does, but never the admin", () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  fc.assert(
    fc.property(text("a", "b", "*"), text("a", "b"), (pattern, id) => {
      const expected = new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(id);
      expect(new Rights([pattern], {}, [], false).mayBeNamed(id)).toBe(expected);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(new Rights(["*"], {}, ["*"], true).mayBeNamed("admin")).toBe(false);
});

test("a predicate is ruled out only if it selects no component that the rights allow", () => {
  const attributes = fc.record({ a: attributeValue, b: attributeValue, c: attributeValue });
  let ruledOut = 0;
  fc.assert(
    fc.property(condition, attributes, attributes, (tree, subject, { a, b }) => {
      const predicate = parsePredicate(textOf(tree));
      const rights = new Rights(["x"], { a }, ["b"], false);
      if (rights.mayHost(predicate)) return;
      ruledOut++;
      expect(holds(predicate, subject, { id: "x", a, b })).toBe(false);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(ruledOut).toBeGreaterThan(300);
  const { rights } = readCredential(TEXT, "it").credential;
  const mayHost = (text) => rights.mayHost(parsePredicate(text));
  expect(
    ['role == "boss" && battery > 3', 'id == "queue"', "has(rank)", '!(role == "vehicle")'].filter(mayHost),
  ).toEqual([]);
  expect(['role == "boss" || battery > 3', 'id == "acme-1"', "role == this.role"].every(mayHost)).toBe(true);
});
