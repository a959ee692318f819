import { nkeys } from "@nats-io/transport-node";

const seedOf = (pair) => Buffer.from(pair.getSeed()).toString();

/** A token in the form that `nsc` writes. */
function jwt(issuer, subject, nats) {
  const claims = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const body = [{ typ: "JWT", alg: "ed25519-nkey" }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${body}.${Buffer.from(issuer.sign(Buffer.from(body))).toString("base64url")}`;
}

/** A user's seed, and the configuration of a server that admits only that user. */
export function nkeyUser() {
  const user = nkeys.createUser();
  return { login: `${seedOf(user)}\n`, config: `authorization { users: [{ nkey: ${user.getPublicKey()} }] }` };
}

/** A user's credentials file, and the configuration of a server that trusts the operator behind it. */
export function credsUser() {
  const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountJwt = jwt(operator, account, { type: "account", limits: { ...unlimited, conn: -1 } });
  return {
    login: [
      "-----BEGIN NATS USER JWT-----",
      jwt(account, user, { type: "user", ...unlimited }),
      "------END NATS USER JWT------",
      "",
      "-----BEGIN USER NKEY SEED-----",
      seedOf(user),
      "------END USER NKEY SEED------",
      "",
    ].join("\n"),
    config: `operator: "${jwt(operator, operator, { type: "operator" })}"
      resolver: MEMORY
      resolver_preload: { ${account.getPublicKey()}: "${accountJwt}" }`,
  };
}
