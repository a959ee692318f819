import { decodeText } from "#base";
import { binaryFormat, textFormat } from "#formats";
import type { Image } from "./image.ts";
import { MapError } from "./map-spec.ts";
import { isNetpbm, readNetpbm } from "./netpbm.ts";
import { isPng, readPng } from "./png.ts";

const HEAD_BYTES = 4096;

/** Images that are not read, by their first bytes as Latin-1. */
const OTHER_IMAGES = [
  ["a JPEG image", /^\xff\xd8\xff/],
  ["a GIF image", /^GIF8[79]a/],
  ["a BMP image", /^BM.{4}\0{4}/s],
  ["a TIFF image", /^(?:II\*\0|MM\0\*)/],
  ["a WebP image", /^RIFF.{4}WEBP/s],
  ["an SVG drawing", /<svg[\s>]/],
] as const;

export const isImage = (bytes: Buffer): boolean => isPng(bytes) || isNetpbm(bytes);

/** What a file is, if it is an image that is not read, or no text. */
export function unreadableFormat(bytes: Buffer): string | undefined {
  if (bytes.length === 0) return "empty";
  const head = bytes.subarray(0, HEAD_BYTES);
  return (
    OTHER_IMAGES.find(([, pattern]) => pattern.test(head.toString("latin1")))?.[0] ?? binaryFormat(decodeText(head))
  );
}

/** Reads an image, whose format is told from its content. */
export function readImage(bytes: Buffer, name: string): Image {
  if (isPng(bytes)) return readPng(bytes, name);
  if (isNetpbm(bytes)) return readNetpbm(bytes, name);
  const what = unreadableFormat(bytes) ?? textFormat(decodeText(bytes.subarray(0, HEAD_BYTES))) ?? "no image";
  throw new MapError(`${name} is ${what}; a map's image must be a PNG or a PGM`);
}
