import { printable } from "./printable.ts";

/** A string literal that is also safe to print on a terminal. */
export function quote(text: string): string {
  return printable(JSON.stringify(text));
}
