import { messageOf } from "#base";

const OWN_CERTIFICATE = "tls: { cert, key } (--cert and --key for the scel command)";

/** OpenSSL's reason within its text, as in `801C:error:0A00010B:SSL routines:ssl3_get_record:wrong version number:…`. */
const OPENSSL_REASON = /error:[\dA-F]{8}:[^:]*:[^:]*:([^:\n]+)/;
const MEANINGS: readonly (readonly [RegExp, string])[] = [
  [
    /wrong version number|packet length too long/,
    "it does not speak TLS from the start; use tcp:// or ws:// for a plain listener, and nats:// for any NATS server",
  ],
  [
    /alert (certificate|(bad|unsupported) certificate|unknown ca)/,
    `it wants a client certificate that it trusts, and got none or another; give one in ${OWN_CERTIFICATE}`,
  ],
  [/alert handshake failure/, `it shares no cipher with this runtime, or wants a certificate in ${OWN_CERTIFICATE}`],
  [/protocol version|unsupported protocol/, "it shares no version of TLS with this runtime"],
  [/key values mismatch/, `the key is not the certificate's in ${OWN_CERTIFICATE}`],
  [/no start line|bad end line|bad base64|^unsupported$/, `${OWN_CERTIFICATE} must hold PEM text, whole`],
];

/** Why a connection or a listener failed, in words for the user. */
export function reasonOf(error: unknown): string {
  // A connection to a name with several addresses fails with an error that has only a code.
  const text = messageOf(error).trim() || String(Reflect.get(Object(error), "code"));
  const reason = OPENSSL_REASON.exec(text)?.[1];
  if (reason === undefined) return text;
  return MEANINGS.find(([pattern]) => pattern.test(reason))?.[1] ?? `TLS failed: ${reason}`;
}
