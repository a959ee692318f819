import type { Finding } from "#policy";

/** What a check has found in a file, as a compiler would print it: the place and the reason, and then the line. */
export function describeFinding(file: string, grade: string, { line, column, message, excerpt }: Finding): string[] {
  return [`${file}:${line}:${column}: ${grade}: ${message}`, ...excerpt.split("\n").map((text) => `  ${text}`)];
}
