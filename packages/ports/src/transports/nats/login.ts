import { type Authenticator, jwtAuthenticator, nkeyAuthenticator } from "@nats-io/transport-node";
import type { Endpoint } from "../endpoint.ts";

/** Gives the fields of CONNECT that say who the client is. A server that takes signatures sends a nonce. */
export type Login = (nonce: string | undefined) => object;

const JWT = /^\s*(eyJ[\w-]+\.[\w-]+\.[\w-]+)\s*$/m;
const USER_SEED = /^\s*(SU[A-Z2-7]+)\s*$/m;

/** The library's own reader refuses a file with Windows line ends or no last one. No error repeats the text. */
function toSigner(text: string): Authenticator {
  const [jwt, seed] = [JWT, USER_SEED].map((pattern) => pattern.exec(text)?.[1]);
  const name = "natsLogin (--nats-login for the scel command)";
  if (seed === undefined)
    throw new TypeError(`${name} must be the text of a .creds file or a user's nkey seed, and has no line "SU…"`);
  const bytes = new TextEncoder().encode(seed);
  const signer = jwt === undefined ? nkeyAuthenticator(bytes) : jwtAuthenticator(jwt, bytes);
  try {
    signer();
  } catch {
    throw new TypeError(`the nkey seed in ${name} is damaged`);
  }
  return signer;
}

/** The URL's user and password, or its token, together with the text of a credentials file or an nkey seed. */
export function toLogin({ user, password }: Endpoint, text: string | undefined): Login {
  const signer = text === undefined ? undefined : toSigner(text);
  const spoken = password === "" ? { auth_token: user || undefined } : { user, pass: password };
  return (nonce) => ({ ...spoken, ...(nonce === undefined ? undefined : signer?.(nonce)) });
}
