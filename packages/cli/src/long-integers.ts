import { ParseError, Scanner, Source } from "#base";

/** Warns of the long integers in arguments, given by their names. Their faults are left to the server, which parses them. */
export function warnOfLongIntegers(texts: { readonly [name: string]: string | undefined }): void {
  for (const [name, text = ""] of Object.entries(texts)) {
    try {
      const scanner = new Scanner(new Source(text, name, { limits: { textBytes: Infinity } }));
      while (scanner.token.kind !== "end") {
        if (scanner.token.kind === "number") scanner.number();
        else scanner.next();
      }
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
    }
  }
}
