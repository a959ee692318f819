import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { loadMap } from "#world";
import { folder } from "../../../test/processes.ts";
import { attempt, chunk, header, png } from "./files.ts";

const KEYS = {
  image: "a.img",
  resolution: 0.5,
  origin: "[-1, 2.5, 0]",
  negate: 0,
  occupied_thresh: 0.65,
  free_thresh: 0.196,
};
const yaml = (keys) =>
  Object.entries({ ...KEYS, ...keys })
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}\n`))
    .join("");
const binary = (head, bytes) => Buffer.concat([Buffer.from(head), Buffer.from(bytes)]);
const ros = (image, keys) => attempt({ "m.yaml": yaml(keys), "a.img": image }, loadMap);
const plan = (image) => attempt({ "a.img": image }, (image) => loadMap({ image, scale: 2 }));
const movingAi = (text) => attempt({ "a.map": text }, loadMap);

/** The rows from the least y on, with "#" for occupied and "?" for unknown. */
function drawn({ result, error }) {
  if (error !== undefined) return error;
  const letters = [...result.cells].map((cell) => ".#?"[cell]).join("");
  return letters.match(new RegExp(`.{${result.columns}}`, "g")).join(" ");
}

const GREYS = [
  [0, 205, 254],
  [254, 254, 0],
];
const BYTES = GREYS.flat();
const PGM = binary("P5\n3 2\n255\n", BYTES);
const each = (samples) => GREYS.map((row) => row.flatMap(samples));
const PALETTE = chunk("PLTE", [0, 0, 0, 205, 205, 205, 254, 254, 254]);

test("a ROS map has its origin and resolution, and y points up", () => {
  const loaded = ros(PGM);
  expect(loaded).toMatchObject({ result: { columns: 3, rows: 2, cell: 0.5, origin: [-1, 2.5] }, warnings: [] });
  expect(drawn(loaded)).toBe("..# #?.");
});

test.each([
  ["a plain PGM", "P2\n3 2\n255\n0 205 254\n254 254 0\n"],
  [
    "a plain PGM with a mark, CRLF and comments",
    "\uFEFFP2\r\n# by hand\r\n3 2 # size\r\n255\r\n0 205 254 # top\r\n254 254 0",
  ],
  ["a PGM whose white is 10", "P2 3 2 10 0 5 10 10 10 0"],
  ["a binary PGM with a comment", binary("P5\n# CREATOR: 0.05 m/pix\n3 2\n255\n", BYTES)],
  ["a binary PGM with CRLF in its header", binary("P5\r\n3 2\r\n255\r\n", BYTES)],
  ["a binary PGM whose first pixel is a line feed", binary("P5 3 2 255\n", [10, ...BYTES.slice(1)])],
  [
    "a PGM of 16 bits",
    binary(
      "P5 3 2 65535\n",
      BYTES.flatMap((grey) => [grey, 128]),
    ),
  ],
  ["a PPM", binary("P6 3 2 255\n", each((grey) => [grey, grey, grey]).flat())],
  ["a grey PNG", png(GREYS)],
  ["a PNG with bytes after its end", Buffer.concat([png(GREYS), Buffer.from("\n")])],
  [
    "a colour PNG",
    png(
      each((grey) => (grey === 0 ? [0, 0, 200] : [grey, grey, grey])),
      { type: 2 },
    ),
  ],
  [
    "a grey PNG with alpha",
    png(
      each((grey) => [grey, 255]),
      { type: 4 },
    ),
  ],
  [
    "a PNG in which unknown is transparent",
    png(
      each((grey) => (grey === 205 ? [255, 255, 255, 0] : [grey, grey, grey, 255])),
      { type: 6 },
    ),
  ],
  ["a PNG with a palette of 2 bits", png([[0b00011000], [0b10100000]], { type: 3, depth: 2, chunks: [PALETTE] })],
  [
    "a PNG of 16 bits",
    png(
      each((grey) => [grey, grey]),
      { depth: 16 },
    ),
  ],
  ["an interlaced PNG", png([[0], [254], [205], [254, 254, 0]], { interlace: 1 })],
])("%s gives the same cells", (_, image) => {
  expect(drawn(ros(image))).toBe("..# #?.");
});

test.each([
  [{}, "##??..."],
  [{ negate: 1 }, ".??####"],
  [{ negate: "true" }, ".??####"],
  [{ free_thresh: 0.25 }, "##?...."],
  [{ free_thresh: 0.2, occupied_thresh: '"0.8"' }, "##?...."],
  [{ occupied_thresh: 0.81 }, "#???..."],
  [{ mode: "scale" }, "##??..."],
  [{ mode: "raw", negate: 1 }, ".?#????"],
])("thresholds, negate and mode hold: %o", (keys, cells) => {
  expect(drawn(ros("P2 7 1 255 0 51 100 204 206 254 255", keys))).toBe(cells);
});

test("a description may have CRLF, a mark, comments, a block list and a path with backslashes", () => {
  const text = `\uFEFF---\n# saved today\n${yaml({ image: String.raw`C:\maps\a.img`, origin: "\n  - 1e1\n  - -2\n  - -nan" })}`;
  const { result, warnings } = attempt({ "m.yml": text.replaceAll("\n", "\r\n"), "a.img": PGM }, loadMap);
  expect(result.origin).toEqual([10, -2]);
  expect(warnings).toEqual([expect.stringMatching(/which does not exist; a.img is read in its place/)]);
});

test("a yaw and a missing threshold get warnings", () => {
  const loaded = ros(PGM, { origin: "[0, 0, 1.57]", free_thresh: undefined });
  expect(drawn(loaded)).toBe("..# #?.");
  expect(loaded.warnings).toEqual([
    expect.stringContaining("no free_thresh, so 0.196 is taken"),
    expect.stringMatching(/^m.yaml:3:9: the origin's yaw of 1.57 is ignored/),
  ]);
});

test.each([
  [{ resolution: undefined }, "MapError: m.yaml has no resolution"],
  [{ resolution: "0,05" }, 'm.yaml:2:13: resolution must be the side of a pixel, a number above 0, not "0,05"'],
  [{ origin: "[1]" }, "m.yaml:3:9: origin must be [x, y, yaw]"],
  [{ origin: "[1, 2" }, "this is not valid YAML"],
  [{ occupied_thresh: 65 }, "occupied_thresh must be a number from 0 to 1"],
  [{ free_thresh: 0.7 }, "free_thresh must be a number from 0 to occupied_thresh (0.65)"],
  [{ mode: "trinery" }, 'did you mean "trinary"?'],
  [{ image: "gone.pgm" }, "cannot read gone.pgm, the image of the map m.yaml: no such file"],
])("a faulty description is refused: %o", (keys, message) => {
  expect(ros(PGM, keys).error).toContain(message);
});

const withWrongChecksum = png(GREYS).fill(0, 29, 33);
const BOMB = [Buffer.alloc(20_000_000)];

test.each([
  ["a cut PGM", PGM.subarray(0, -1), "cut short: its header promises 6 bytes of pixels, and it has 5"],
  ["a PGM with a wrong width", binary("P5 2 2 255\n", BYTES), "promises 4 bytes of pixels, and it has 6"],
  ["a cut plain PGM", "P2 3 2 255 0 0", "cut short where a pixel should be"],
  ["a plain PGM with a wrong height", "P2 1 1 255 0 0", "more than the 1 × 1 pixels"],
  ["a word among the pixels", "P2 2 1 255 0 wall", 'it has "wall" at byte 13'],
  ["a pixel above white", "P2 1 1 15 16", "a pixel is above 15"],
  ["a white of 0", "P2 1 1 0 0", "the value of white is 0"],
  ["no pixels", "P5 0 4 255\n", "0 × 4 cells"],
  [
    "a huge PGM",
    "P5 100000 100000 255\n",
    "LimitError: the image a.img is 100000 × 100000 cells, which is too large: the limit is 67108864",
  ],
  ["a huge PNG", png([], { width: 8193, height: 8192 }), "LimitError: the image a.img is 8193 × 8192 cells"],
  ["a huge second header", png(GREYS, { chunks: [header({ width: 60_000, height: 60_000 })] }), "must have one header"],
  ["a bomb", png(BOMB), "more pixels than its header says"],
  ["an interlaced bomb", png(BOMB, { interlace: 1 }), "more pixels than its header says"],
  ["a PNG with a row too few", png([GREYS[0]]), "fewer pixels than its header says"],
  ["a cut PNG", png(GREYS).subarray(0, 50), "cut short after 50 bytes"],
  ["a PNG with broken pixels", png(GREYS).fill(7, 41, 46), "its pixels cannot be unpacked"],
  ["a wrong checksum", withWrongChecksum, "a checksum is wrong"],
  ["a JPEG", Buffer.from([0xff, 0xd8, 0xff, 0xe0]), "a.img is a JPEG image; a map's image must be a PNG or a PGM"],
  ["a pointer of Git LFS", "version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"],
  ["an empty file", "", "a.img is empty"],
])("%s is refused with its cause", (_, image, message) => {
  const { error } = ros(image);
  expect(error).toContain(message);
  expect(error).toMatch(/^(?:Map|Limit)Error: (?:the image )?a.img /);
});

test("on a floor plan, dark is a wall, and what is transparent is free", () => {
  const loaded = plan(
    png(
      [
        [127, 255, 128, 255, 0, 0],
        [0, 200, 0, 100, 255, 255],
      ],
      { type: 4 },
    ),
  );
  expect(loaded.result).toMatchObject({ cell: 2, origin: [0, 0] });
  expect(drawn(loaded)).toBe("#.. #..");
  expect(drawn(plan("P1 3 2 100\n0 1 1"))).toBe(".## #..");
  expect(drawn(plan(binary("P4 3 2\n", [0b10000000, 0b01100000])))).toBe(".## #..");
});

test("a MovingAI map is not flipped, and knows every terrain", () => {
  const loaded = movingAi("\uFEFFtype octile\r\nwidth 4\r\nheight 2\r\nmap\r\n.GSE \r\n@OTW\r\n\r\n");
  expect(loaded.result).toMatchObject({ cell: 1, origin: [0, 0] });
  expect(drawn(loaded)).toBe(".... ####");
});

test.each([
  ["height 2\nwidth 2\nmap\n..\n", "a.map:5:3: the map ends after 1 rows, and its height is 2"],
  ["height 1\nwidth 2\nmap\n..\n..", "a.map:6:1: the map has more rows"],
  ["height 1\nwidth 2\nmap\n...", "a.map:5:1: this row has 3 cells"],
  ["height 1\nwidth 2\nmap\n.x", 'a.map:5:2: "x" is no terrain'],
  ["height 1\nmap\n..", "needs its width"],
  ["height 99999\nwidth 99999\nmap\n", "too large"],
])("a faulty MovingAI map is refused at its place: %j", (text, message) => {
  expect(movingAi(`type octile\n${text}`).error).toContain(message);
});

test("what is no map, or lacks its scale, is refused with what to do", () => {
  expect(attempt({ "a.pgm": PGM }, loadMap).error).toMatch(/is an image.*--scale.*\{ image, scale \}/);
  expect(movingAi("x,y\n1,2\n").error).toContain("a.map is no map; a map is");
  expect(() => loadMap({ image: "a.png" })).toThrow("map.scale must be a finite number above 0");
  expect(() => loadMap({ image: "a.png", scael: 1 })).toThrow('did you mean "scale"?');
  expect(() => loadMap(new URL("https://example.org/a.map"))).toThrow("must be a file's path or a file URL");
});

test("a map is the same object until one of its files changes", () => {
  const cwd = folder({ "m.yaml": yaml(), "a.img": PGM });
  const first = loadMap(join(cwd, "m.yaml"));
  expect(loadMap(pathToFileURL(join(cwd, "m.yaml")))).toBe(first);
  writeFileSync(join(cwd, "a.img"), binary("P5\n3 2\n255\n", [0, 0, 0, 0, 0, 0]));
  expect(drawn({ result: loadMap(join(cwd, "m.yaml")) })).toBe("### ###");
  writeFileSync(join(cwd, "m.yaml"), yaml({ negate: 1 }));
  expect(drawn({ result: loadMap(join(cwd, "m.yaml")) })).toBe("... ...");
});

test("a scale for a map that has its own is refused by name", () => {
  for (const text of [yaml({}), "type octile\nheight 1\nwidth 1\nmap\n.\n"])
    expect(plan(text).error).toContain("only a bare image takes --scale");
});
