import type { Command } from "commander";
import { collect } from "./collect.ts";

/** Adds the flags for the files with which a runtime shows who it is, and checks who others are. */
export function withIdentity(command: Command): Command {
  const trusting = command
    .option("--credential <file>", "this runtime's credential, from scel keys issue")
    .option(
      "--authority <file>",
      "the public key of an authority whose credentials to accept; may be repeated",
      collect,
    )
    .option("--revoked <file>", "the names or serials of credentials to refuse, one on each line")
    .option("--secret-file <file>", "secrets in place of SCEL_SECRET, one on each line; the first signs");
  return withAccess(trusting);
}

/** Adds the flags for TLS and for the login at NATS. */
export function withAccess(command: Command): Command {
  return command
    .option("--cert <file>", "the certificate to listen with, and to show to a server that asks for one")
    .option("--key <file>", "its private key")
    .option("--ca <file>", "the authority to trust when dialling")
    .option("--nats-login <file>", "a .creds file or an nkey seed, for nats://");
}
