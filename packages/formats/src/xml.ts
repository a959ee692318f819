import { loadDependency } from "#base";
import type { DataFile } from "./data-file.ts";

export interface XmlTag {
  /** With its prefix, if it has one. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
}

export interface XmlVisitor {
  /** `at` is the offset at which the element starts. */
  enter(tag: XmlTag, at: number): void;
  /** Gets the text of the innermost open element, perhaps in several pieces. */
  gather(text: string): void;
  leave(): void;
}

/** Shows a visitor the elements of a document. No entity of a DTD is ever expanded. */
export function readXml(file: DataFile, visitor: XmlVisitor): void {
  const { SaxesParser } = loadDependency<typeof import("saxes")>("saxes");
  const parser = new SaxesParser({ xmlns: false, position: false });
  // A strict parser allows nothing before the declaration, not even the empty line of a careless paste.
  const start = Math.max(0, file.text.search(/\S/));
  parser.on("opentag", (tag) => visitor.enter(tag, file.text.lastIndexOf("<", start + parser.position - 1)));
  parser.on("closetag", () => visitor.leave());
  parser.on("text", (text) => visitor.gather(text));
  parser.on("cdata", (text) => visitor.gather(text));
  parser.on("error", ({ message }) => {
    const at = Math.min(start + parser.position, file.text.length) - 1;
    throw file.error(`this is not well-formed XML: ${message.replace(/\.$/, "")}`, Math.max(0, at));
  });
  parser.write(file.text.slice(start)).close();
}
