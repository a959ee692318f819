import { quote } from "#base";
import { damaged, FULL, type Image, shadeOf } from "./image.ts";
import { checkMapSize } from "./map-size.ts";

/** An editor may have put a byte-order mark before a plain file. */
const MAGIC = /^(?:\xef\xbb\xbf)?P([1-6])(?=[\s#])/;
const MOST_MAXVAL = 65_535;
const [TAB, LINE_FEED, RETURN, SPACE, HASH, ZERO] = [9, 10, 13, 32, 35, 48];

const magicOf = (bytes: Buffer): RegExpExecArray | null => MAGIC.exec(bytes.toString("latin1", 0, 6));
const isBlank = (byte = 0): boolean => byte === SPACE || (byte >= TAB && byte <= RETURN);
const isDigit = (byte = 0): boolean => byte >= ZERO && byte <= ZERO + 9;

export const isNetpbm = (bytes: Buffer): boolean => magicOf(bytes) !== null;

/** Reads the numbers of a header, and those of a plain file's pixels. */
class Cursor {
  readonly #bytes: Buffer;
  readonly #name: string;
  #at: number;

  constructor(bytes: Buffer, at: number, name: string) {
    this.#bytes = bytes;
    this.#at = at;
    this.#name = name;
  }

  /** `what` is what errors call the number. */
  number(what: string, mostDigits = Infinity): number {
    const bytes = this.#bytes;
    if (this.isAtEnd()) throw damaged(this.#name, `it is cut short where ${what} should be`);
    const start = this.#at;
    let number = 0;
    while (this.#at - start < mostDigits && isDigit(bytes[this.#at]))
      number = 10 * number + (bytes[this.#at++] ?? 0) - ZERO;
    if (this.#at > start) return number;
    const [found = ""] = bytes.toString("latin1", start, start + 12).split(/\s/);
    throw damaged(this.#name, `it has ${quote(found)} at byte ${start}, where ${what} should be`);
  }

  /** Passes over blanks and comments. */
  isAtEnd(): boolean {
    for (this.#skipComment(); isBlank(this.#bytes[this.#at]); this.#skipComment()) this.#at++;
    return this.#at >= this.#bytes.length;
  }

  /** The pixels of a binary file. One blank ends the header, since the first pixel may look like another. */
  raster(size: number): Buffer {
    this.#skipComment();
    const rest = this.#bytes.subarray(this.#at + 1);
    const hasCrlf = this.#bytes[this.#at] === RETURN && rest[0] === LINE_FEED && rest.length > size;
    const raster = hasCrlf ? rest.subarray(1) : rest;
    const counts = `its header promises ${size} bytes of pixels, and it has ${raster.length}`;
    if (raster.length < size) throw damaged(this.#name, `it is cut short: ${counts}`);
    // A wrong width, or line ends that were converted among the pixels, would shear the map.
    const surplus = raster.subarray(size);
    if (!surplus.every((byte) => isBlank(byte)) && !isNetpbm(surplus)) throw damaged(this.#name, counts);
    return raster;
  }

  #skipComment(): void {
    const bytes = this.#bytes;
    if (bytes[this.#at] !== HASH) return;
    while (this.#at < bytes.length && bytes[this.#at] !== LINE_FEED && bytes[this.#at] !== RETURN) this.#at++;
  }
}

/** Gives the next sample at each call. */
type Samples = () => number;

/** In a bitmap, 1 is black, and each row of a binary one starts a new byte. */
function bitsOf(cursor: Cursor, isPlain: boolean, width: number, height: number): Samples {
  if (isPlain) return () => 1 - cursor.number("a pixel", 1);
  const rowBytes = Math.ceil(width / 8);
  const raster = cursor.raster(rowBytes * height);
  let pixel = 0;
  return () => {
    const [row, column] = [Math.floor(pixel / width), pixel++ % width];
    return 1 - (((raster[row * rowBytes + (column >> 3)] ?? 0) >> (7 - (column & 7))) & 1);
  };
}

function samplesOf(cursor: Cursor, isPlain: boolean, count: number, maxval: number): Samples {
  if (isPlain) return () => cursor.number("a pixel");
  const raster = cursor.raster(maxval > FULL ? 2 * count : count);
  let index = 0;
  return maxval > FULL ? () => raster.readUInt16BE(2 * index++) : () => raster[index++] ?? 0;
}

/** Reads a PGM, a PPM or a PBM, plain or binary. */
export function readNetpbm(bytes: Buffer, name: string): Image {
  const [magic = "", digit = ""] = magicOf(bytes) ?? [];
  const [isPlain, isBitmap, isColour] = ["123".includes(digit), "14".includes(digit), "36".includes(digit)];
  const cursor = new Cursor(bytes, magic.length, name);
  const [width, height] = [cursor.number("its width"), cursor.number("its height")];
  checkMapSize(`the image ${name}`, width, height);
  const maxval = isBitmap ? 1 : cursor.number("the value of white");
  if (maxval < 1 || maxval > MOST_MAXVAL)
    throw damaged(name, `the value of white is ${maxval}, and must be from 1 to ${MOST_MAXVAL}`);
  const count = width * height * (isColour ? 3 : 1);
  const sample = isBitmap ? bitsOf(cursor, isPlain, width, height) : samplesOf(cursor, isPlain, count, maxval);
  const next = (): number => {
    const value = sample();
    if (value < 0 || value > maxval) throw damaged(name, `a pixel is above ${maxval}, the most that its header allows`);
    return Math.round((value * FULL) / maxval);
  };
  const shades = new Uint8Array(width * height);
  for (let pixel = 0; pixel < shades.length; pixel++)
    shades[pixel] = isColour ? shadeOf(next(), next(), next()) : next();
  if (isPlain && !cursor.isAtEnd())
    throw damaged(name, `it holds more than the ${width} × ${height} pixels of its header`);
  return { width, height, shades, alphas: undefined };
}
