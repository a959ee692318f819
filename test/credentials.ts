import { createAuthority, issueCredential } from "scel";

export const AUTHORITY = createAuthority();
export const ANYTHING = { name: "fleet", ids: ["*"], free: ["*"], admin: true };
export const ACME = { name: "acme", ids: ["acme-*"], attributes: { role: "vehicle" }, free: ["battery"] };

/** The options of a runtime with a new credential. */
export const holding = (terms, authority = AUTHORITY) => ({
  credential: issueCredential(authority.privateKey, terms),
  authorities: [AUTHORITY.publicKey],
});
