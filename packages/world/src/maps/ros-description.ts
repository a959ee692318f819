import { LimitError, loadDependency, quote, suggest } from "#base";
import { type DataFile, plainNumber } from "#formats";
import { MapError } from "./map-spec.ts";

const MODES = ["trinary", "scale", "raw"] as const;
/** A description has seven lines, and the parser is slow on long texts. */
const MOST_LENGTH = 65_536;
/** What the map saver of ROS writes. */
const USUAL = { negate: "0", occupied_thresh: "0.65", free_thresh: "0.196" };

/** What the YAML file of a ROS map says. */
export interface RosDescription {
  readonly image: string;
  readonly resolution: number;
  readonly origin: readonly [x: number, y: number];
  readonly negate: boolean;
  readonly occupiedThreshold: number;
  readonly freeThreshold: number;
  readonly mode: (typeof MODES)[number];
}

/** The value of a key, as its text and as the texts of its items. */
interface Entry {
  readonly text: string;
  readonly items: readonly string[];
  readonly at: number;
}

function entriesOf(file: DataFile): Map<string, Entry> {
  if (file.text.length > MOST_LENGTH)
    throw new LimitError(`${file.name} has more than ${MOST_LENGTH} characters, the limit for a ROS map's YAML file`);
  const yaml = loadDependency<typeof import("yaml")>("yaml");
  // Every value stays text, since ROS takes a quoted number as a number, and an image may be called 1.
  const { contents, errors } = yaml.parseDocument(file.text, { schema: "failsafe", prettyErrors: false });
  const [error] = errors;
  if (error !== undefined) throw file.error(`this is not valid YAML: ${error.message}`, error.pos[0]);
  const textOf = (node: unknown): string => (yaml.isScalar(node) ? String(node.value).trim() : "");
  return new Map(
    (yaml.isMap(contents) ? contents.items : []).map(({ key, value }) => [
      textOf(key),
      { text: textOf(value), items: yaml.isSeq(value) ? value.items.map(textOf) : [], at: value?.range[0] ?? 0 },
    ]),
  );
}

export function readRosDescription(file: DataFile): RosDescription {
  const entries = entriesOf(file);
  for (const [key, text] of Object.entries(USUAL)) {
    if (entries.has(key)) continue;
    file.warn(`this map has no ${key}, so ${text} is taken; add the line "${key}: ${text}"`, 0);
    entries.set(key, { text, items: [], at: 0 });
  }
  const read = <T>(key: string, wanted: string, parse: (entry: Entry) => T | undefined): T => {
    const entry = entries.get(key);
    if (entry === undefined) throw new MapError(`${file.name} has no ${key}; a ROS map needs one, which is ${wanted}`);
    const value = parse(entry);
    if (value !== undefined) return value;
    throw file.error(`${key} must be ${wanted}${entry.text === "" ? "" : `, not ${quote(entry.text)}`}`, entry.at);
  };
  const number = (key: string, wanted: string, fits: (value: number) => boolean): number =>
    read(key, wanted, ({ text }) => [plainNumber(text)].find((value) => value !== undefined && fits(value)));
  const image = read("image", "the path of a PGM or PNG file", ({ text }) => text || undefined);
  const resolution = number("resolution", "the side of a pixel, a number above 0", (value) => value > 0);
  const origin = read("origin", "[x, y, yaw], as in [-10, -10, 0]", (entry) => originOf(entry, file));
  const negate = read("negate", "0 or 1", ({ text }) => truthOf(text));
  const occupiedThreshold = number("occupied_thresh", "a number from 0 to 1", (value) => value >= 0 && value <= 1);
  const freeThreshold = number(
    "free_thresh",
    `a number from 0 to occupied_thresh (${occupiedThreshold})`,
    (value) => value >= 0 && value <= occupiedThreshold,
  );
  const { text = "trinary", at = 0 } = entries.get("mode") ?? {};
  const mode = MODES.find((each) => each === text.toLowerCase());
  if (mode === undefined) throw file.error(`there is no mode ${quote(text)}${suggest(text, MODES)}`, at);
  return { image, resolution, origin, negate, occupiedThreshold, freeThreshold, mode };
}

function truthOf(text: string): boolean | undefined {
  if (/^(?:1|true|yes|on)$/i.test(text)) return true;
  return /^(?:0|false|no|off)$/i.test(text) ? false : undefined;
}

function originOf({ items, at }: Entry, file: DataFile): RosDescription["origin"] | undefined {
  const [x, y] = items.map(plainNumber);
  // The map saver writes nan for a map whose orientation was never set.
  const yaw = plainNumber((items[2] ?? "0").replace(/^-?\.?nan$/i, "0"));
  if (x === undefined || y === undefined || yaw === undefined || items.length > 3) return undefined;
  if (yaw !== 0)
    file.warn(`the origin's yaw of ${yaw} is ignored, as ROS's navigation ignores it; turn the image, and write 0`, at);
  return [x, y];
}
