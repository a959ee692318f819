import { type Limits, type ParseError, Source } from "#knowledge";

/** A topology's text, whose lines all end alike. */
export class TopologyFile extends Source {
  constructor(text: string, name: string, limits: Limits) {
    super(text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text, name, {
      limits: { ...limits, textBytes: Infinity },
    });
  }

  /** Where a line starts, counted from 1. The end of the text if it has fewer. */
  offsetOf(line: number): number {
    let offset = 0;
    for (let n = 1; n < line && offset < this.text.length; n++)
      offset = this.text.indexOf("\n", offset) + 1 || this.text.length;
    return offset;
  }

  /** An error on a line, placed at the last of these parts of it. */
  errorOn(line: number, reason: string, parts: readonly string[] = []): ParseError {
    const start = this.offsetOf(line);
    const [text = ""] = this.text.slice(start).split("\n", 1);
    let [column, from] = [0, 0];
    for (const part of parts) {
      column = Math.max(from, text.indexOf(part, from));
      from = Math.min(column + part.length, text.length);
    }
    return this.error(reason, start + column);
  }
}
