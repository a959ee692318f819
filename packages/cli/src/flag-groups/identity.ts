import type { Command } from "commander";

/** Adds the flags for the files with which a runtime shows who it is, and checks who others are. */
export function withIdentity(command: Command): Command {
  return command
    .option("--cert <file>", "the certificate to listen with, and to show to a server that asks for one")
    .option("--key <file>", "its private key")
    .option("--ca <file>", "the authority to trust when dialling")
    .option("--nats-login <file>", "a .creds file or an nkey seed, for nats://");
}
