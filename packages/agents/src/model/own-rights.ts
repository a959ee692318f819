import { CredentialError, type Rights } from "#trust";
import type { RuntimeCore } from "./core.ts";

/** Throws a `CredentialError` if the runtime's own credential has an objection. */
export function checkRights({ environment }: RuntimeCore, objectionOf: (rights: Rights) => string | undefined): void {
  const { credential, dishonest } = environment;
  const objection = credential === undefined || dishonest ? undefined : objectionOf(credential.rights);
  if (objection !== undefined) throw new CredentialError(`the credential "${credential?.name}" ${objection}`);
}
