import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { layOut } from "#topology";
import { folder } from "../../../test/processes.ts";
import { byId, linksOf, load, positionsOf, refusal, warningsOf } from "./fixtures.ts";

const RANGE = { range: 2.5 };
const PLACES = { 1: [0.5, 2], 2: [3, 2], 3: [5.25, 2.5] };
const CSV = "id,x,y\n1,0.5,2\n2,3,2\n3,5.25,2.5\n";
const ROWS = CSV.slice(CSV.indexOf("\n") + 1);
const blanks = (text) => text.replaceAll(",", " ");
const continental = (text) => text.replaceAll(",", ";").replaceAll(".", ",");

test.each([
  ["a header", CSV],
  ["no header", ROWS],
  ["a byte-order mark", `\uFEFF${CSV}`],
  ["UTF-16", Buffer.from(`\uFEFF${CSV}`, "utf16le")],
  ["UTF-16BE without a mark", Buffer.from(CSV, "utf16le").swap16()],
  ["CRLF", CSV.replaceAll("\n", "\r\n")],
  ["CR, and none at the end", CSV.trim().replaceAll("\n", "\r")],
  ["quoted cells", CSV.replace(/[^,\n]+/g, '"$&"')],
  ["quoted cells after spaces", CSV.replace(/[^,\n]+/g, ' "$&" ')],
  ["quoted cells between blanks", blanks(CSV.replace(/[^,\n]+/g, '"$&"'))],
  ["empty rows", `\n${CSV.replace("\n2", "\n,,\n  \n2")},,\n\n`],
  ["empty columns on both sides", CSV.replace(/.+/g, ",$&,")],
  ["tabs", CSV.replaceAll(",", "\t")],
  ["aligned columns", "  1   0.5\t2\n  2   3 \t 2\n  3  5.25 2.5  \n"],
  ["a Markdown table", "| id | x | y |\n|---|---|---|\n| 1 | 0.5 | 2 |\n| 2 | 3 | 2 |\n| 3 | 5.25 | 2.5 |\n"],
  ["a code fence", `\`\`\`csv\n${CSV}\`\`\`\n`],
  ["decimal commas", continental(CSV)],
  ["decimal commas and no header", continental(ROWS)],
  ["decimal commas between blanks", blanks(ROWS).replaceAll(".", ",")],
  ["decimal commas in quotes", CSV.replace(/(\d)\.(\d+)/g, '"$1,$2"')],
  ["Excel's line for the separator", `sep=:\n${CSV.replaceAll(",", ":")}`],
  ["exponents and full-width digits", CSV.replace("0.5", "5E-1").replace("5.25", "５.２５")],
  ["a title", `Motes of the lab, 2004\n\n${CSV}`],
  ["a title that a spreadsheet has padded", `Motes,,\n,,\n${CSV}`],
  ["a title with a stray quote", `The 19" racks\n${CSV}`],
  ["a title and no header", `Motes of the lab, 2004\nRows,3\n${ROWS}`],
  ["a title as wide as the table", `Lab deployment 2004\n${blanks(ROWS)}`],
  ["a title that names the axes", `Positions x y of the motes\n${blanks(CSV)}`],
  ["a count above it", `3\n${blanks(ROWS)}`],
  ["a row of groups above the header", `Mote,Place,\n${CSV}`],
  ["comments", `# motes\n% more\n${CSV.replace("\n2", "\n# moved\n2")}`],
  ["its header in a comment", "# y x id\n2 0.5 1\n2 3 2\n2.5 5.25 3\n"],
  ["its header repeated", CSV.replace("\n2", "\nid,x,y\n2")],
  ["a row of units", CSV.replace("\n", "\n,m,m\n")],
  ["unknown names but for the id", "Ost,Nord,id\n0.5,2,1\n3,2,2\n5.25,2.5,3\n"],
  ["a total under it", `${CSV}Total,8.75,6.5\n`],
  ["other names", `Node ID, Pos X (m), y_coord\n${ROWS}`],
  ["units between blanks", `mote x (m) y (m)\n${blanks(ROWS)}`],
  ["unknown names", `Knoten,Ost,Nord\n${ROWS}`],
  ["unknown names between blanks", blanks(`Knoten,Ost,Nord\n${ROWS}`)],
  ["another order", "Northing,Easting,name\n2,0.5,1\n2,3,2\n2.5,5.25,3\n"],
])("a table of positions may have %s", (_, content) => {
  const topology = load("motes.txt", content, RANGE);
  expect(byId(topology)).toEqual({
    1: { position: PLACES[1] },
    2: { position: PLACES[2] },
    3: { position: PLACES[3] },
  });
  expect(linksOf(topology)).toBe("1-2 2-3");
  expect(warningsOf("motes.txt", content, RANGE)).toEqual([]);
});

test.each([
  ["id,x,y,z\na,0,0,0\nb,0,0,3\n", { a: [0, 0, 0], b: [0, 0, 3] }],
  ["a 0 0 0\nb 0 0 3\n", { a: [0, 0, 0], b: [0, 0, 3] }],
  ["name,east,north,altitude\na,0,0,0\nb,0,0,3\n", { a: [0, 0, 0], b: [0, 0, 3] }],
  ["id,x,y,up\na,0,0,1\nb,0,3,0\n", { a: [0, 0], b: [0, 3] }],
  ["id,x,y,up\na,0,0,0\nb,0,0,3\n", { a: [0, 0, 0], b: [0, 0, 3] }],
  ["id,east,north,up\na,0,0,0\nb,0,3,1\n", { a: [0, 0, 0], b: [0, 3, 1] }],
  ["id,east,north,x,y\na,1,0,0,0\nb,0,1,0,3\n", { a: [0, 0], b: [0, 3] }],
  ["id,x,y,width,height\na,0,0,2,1\nb,0,3,2,2\n", { a: [0, 0], b: [0, 3] }],
  ["x,y\n0,0\n0,3\n", { 0: [0, 0], 1: [0, 3] }],
  ["0.5 0\n0.5 3\n", { 0: [0.5, 0], 1: [0.5, 3] }],
  ["0.5 0 hall\n0.5 3 lab\n", { hall: [0.5, 0], lab: [0.5, 3] }],
  ["sink 0 0\n1 0 3\n2 0 6\n", { sink: [0, 0], 1: [0, 3], 2: [0, 6] }],
  ["Mote 1,0,0\nMote 2,0,3\n", { "Mote 1": [0, 0], "Mote 2": [0, 3] }],
  ['id,pos\na,"(0, 0)"\nb,POINT(0 3)\n', { a: [0, 0], b: [0, 3] }],
  ['id,x,y\na,"1,200.5",0\nb,"1,204",0\n', { a: [1200.5, 0], b: [1204, 0] }],
  ["id;x;y\na;1.200,5;0\nb;1\u00a0204;0\n", { a: [1200.5, 0], b: [1204, 0] }],
])("the positions of %j are too far apart to link", (content, positions) => {
  const topology = load("t.csv", content, RANGE);
  expect([positionsOf(topology), topology.links]).toEqual([positions, []]);
});

test("a node's other columns become its attributes, typed as they are written", () => {
  const text =
    'id,x,y,source,target,code,load,note,__proto__\nä,0,0,TRUE,false,007,0.5,"a, ""b""\nc",1\nb,0,1,,,12,,\n';
  const { ä, b } = byId(load("t.csv", Buffer.from(text, "latin1"), RANGE));
  expect(ä).toMatchObject({ source: true, target: false, code: "007", load: 0.5, note: 'a, "b"\nc' });
  expect(Object.getOwnPropertyDescriptor(ä, "__proto__").value).toBe(1);
  expect(b).toEqual({ position: [0, 1], code: 12 });
});

test.each([
  ["no header", "a b\nb c\nc d\n"],
  ["a header", "source,target\na,b\nb,c\nc,d\n"],
  ["its columns in another order", "weight;To;From\n1,5;b;a\n2;c;b\n2;d;c\n"],
  ["repeated links and self-links", "a b\nb a\nb b\nb c\na b\nc d\n"],
  ["weights", "a b 0.5\nb c 2\nc d 1\n"],
  ["networkx's dictionaries", "a b {}\nb c {'weight': 3, 'kind': 'x'}\nc d {}\n"],
  ["weights on some rows", "a b 5\nb c\nc d 1\n"],
  ["a total under it", "source,target,weight\na,b,1.5\nb,c,2.5\nc,d,1\nTotal,,5\n"],
  ["a total under its targets", "source,target,weight\na,b,1.5\nb,c,2.5\nc,d,1\n,Sum:,5\n"],
  ["a total between blanks", "a b 1.5\nb c 2.5\nc d 1\nTotal 5\n"],
  ["a count of its rows", "from,to\na,b\nb,c\nc,d\nTotal,3\n"],
  ["times after its ends", "a b 1082040961\nb c 1082155839\nc d 1082414391\n"],
  ["times in a named column", "time,source,target\n0,a,b\n20,b,c\n40,c,d\n"],
  ["arrows", "a -> b\nb -> c\nc -> d\n"],
  ["SNAP's comments", "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\na\tb\nb\tc\nc\td\n"],
  ["a title", "The links of our lab\na b\nb c\nc d\n"],
  ["a title of two words", "Our lab\n\na b\nb c\nc d\n"],
])("an edge list may have %s", (_, content) => {
  expect(linksOf(load("net.edges", content))).toBe("a-b b-c c-d");
  expect(warningsOf("net.edges", content)).toEqual([]);
});

test.each([
  ["1 2\n2 3\n", "1-2 2-3"],
  ["1 2 5\n1 3 7\n", "1-2 1-3"],
  ["first,second\n1,2\n2,3\n", "1-2 2-3"],
  ["hub 1\n1 2\n2 3\n", "hub-1 1-2 2-3"],
  ["gate hub\nhub 1\n1 2\n2 3\n", "gate-hub hub-1 1-2 2-3"],
  ["a b\nc d\nd e\n", "a-b c-d d-e"],
  ["w x\nx y\ny z\n", "w-x x-y y-z"],
  ["start end\nend exit\n", "start-end end-exit"],
  ["1 2.0\n2 3.000e+00\n３ 1\n", "1-2 1-3 2-3"],
  ["from,to\n1.0,1.1\n", "1.0-1.1"],
  ["(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"],
  ["source,target\nsource,a\na,target\n", "source-a a-target"],
  ["from,to\nNew York,a\nNew\u00a0York,b\n", "New York-a New York-b"],
  ["New York,Los Angeles\n", "New York-Los Angeles"],
  ["from,to\nShell,BP\nTotal,BP\n", "Shell-BP BP-Total"],
  ["node,parent\n1,0\n2,0\n", "1-0 0-2"],
  ["San Jose,Los Angeles\nLos Angeles,El Paso\n", "San Jose-Los Angeles Los Angeles-El Paso"],
  ["i,j,w\n1,2,3\n2,3,1\n1,3,2\n", "1-2 1-3 2-3"],
  ["r1[0] fe80::\nfe80:: 00:11:22:33:44:55\n", "r1[0]-fe80:: fe80::-00:11:22:33:44:55"],
  ["é b\ne\u0301 c\n", "é-b é-c"],
])("the links of %j are %s", (content, links) => {
  expect(linksOf(load("net.txt", content))).toBe(links);
  expect(warningsOf("net.txt", content)).toEqual([]);
});

test.each([
  ["1 2\n3 4\n", RANGE, /^t:1:1: .* positions or links; pass --format/, { format: "positions" }, "0 1"],
  ["1 2 5\n2 3 7\n", {}, /weighted links; pass --range .* --format edges/, { format: "edges" }, "1 2 3"],
  ["1 2 5\n1 3 7\n", RANGE, /first column repeats.* --format/, { format: "positions" }, "0 1"],
  ["0.5 1 7\n0.5 2 8\n1 2 9\n", RANGE, /third coordinate or the id.* --columns/, { columns: "x,y,id" }, "7 8 9"],
  ["a 1 2 3 4\nb 1 2 3 4\n", RANGE, /too many columns.* --columns/, { columns: "id,-,x,y" }, "a b"],
  ["one,two\nann,bob\nbob,cy\n", {}, /^t:1:1: "one" and "two" .* --header/, { header: true }, "ann bob cy"],
  ["r1,r2\nann,bob\nbob,cy\n", {}, /--no-header/, { header: false }, "r1 r2 ann bob cy"],
  ["id;x;y\na;1,234;0\n", RANGE, /^t:2:3: "1,234" may be 1234 or 1.234; pass --decimal/, { decimal: "comma" }, "a"],
  ['"id" "x" "y"\n"1" 7 0.5 2\n"2" 9 3 2\n', RANGE, /header has 3;.* --columns/, { columns: "-,id,x,y" }, "7 9"],
  ["a:1:2\nb:3:4\n", RANGE, /only one column.* --separator/, { separator: ":" }, "a b"],
  [
    "name,k,x,y\na,p,0,0\na,q,1,1\n",
    RANGE,
    /^t:3:1: the id "a" is on line 2 too.* --columns/,
    { columns: "id=k" },
    "p q",
  ],
  ["id,lat,lon\na,50,8\n", RANGE, /range needs a unit; pass --geo/, { geo: "km" }, "a"],
])("%j is refused with the flag that settles it", (content, options, message, settling, ids) => {
  expect(refusal("t", content, options)).toMatch(message);
  const { nodes } = load("t", content, { ...options, ...settling });
  expect(nodes.map(({ id }) => id).join(" ")).toBe(ids);
});

test("notes under a table are left out, but no damaged row is", () => {
  const rows = (row) => Array.from({ length: 8 }, (_, i) => `${row(i)}\n`).join("");
  const [motes, links] = [rows((i) => `m${i},${i}.5,0`), rows((i) => `New York ${i},New York ${i + 1}`)];
  const count = (text, options) => load("t", text, options).nodes.length;
  expect(
    count(`id,x,y\n${motes}\nSource: our survey\nMeasured by hand, in metres, from the door, in May\n`, RANGE),
  ).toBe(8);
  expect(count(`${blanks(motes)}\nAll measured by hand in 2004\n`, RANGE)).toBe(8);
  expect(count(`${links}\nDrawn from the cable plan\n`)).toBe(9);
  expect(count(`${links}\nSalt Lake City,Los Angeles\n`)).toBe(11);
  for (const foot of ["\nm8\n", "The second floor\n", "\nThe second floor\nm8,1,1\n", "\nThe far end,1\n"])
    expect(refusal("t", `id,x,y\n${motes}${foot}`, RANGE)).toMatch(/^t:1[01]:\d+: column "[xy]" is empty/);
  expect(refusal("t", `${blanks(ROWS)}\nAll lengths are in metres\n`, RANGE)).toMatch(/^t:5:/);
});

test("names of an edge list that differ only as by a slip are pointed out", () => {
  const notes = (last) => layOut(join(folder({ t: `from,to\nOslo,Rome\nRome,${last}\n` }), "t"), {}).notes.slice(2);
  for (const slip of ["OSLO", "Oslo.", "Ｏslo"])
    expect(notes(slip)).toEqual([`"Oslo" and "${slip}" look alike, and are two nodes`]);
  expect(notes("Oslo")).toEqual([]);
});

test("columns can be picked by name or number, and lines skipped", () => {
  const text = "id,B,A,x\np,1,2,9\n";
  const picked = { p: { position: [2, 1], x: 9 } };
  expect(byId(load("t", text, { ...RANGE, columns: "x=A,y=b" }))).toEqual(picked);
  expect(byId(load("t", text, { ...RANGE, columns: "x=3,y=2" }))).toEqual(picked);
  expect(byId(load("t", text, { ...RANGE, columns: "id,y,x,-" }))).toEqual({ p: { position: [2, 1] } });
  expect(linksOf(load("t", "3 2\n1 2\n2 3\n", { skip: 1 }))).toBe("1-2 2-3");
  expect(refusal("t", text, { columns: "x=A,y=C" })).toMatch(/no column "C" for y/);
  expect(refusal("t", text, { columns: "w=A" })).toMatch(/no role "w"/);
});

test.each([
  [`${CSV}4,n/a,1\n`, 't:5:3: column "x" has "n/a", and must have a number'],
  [`${CSV}4,1\n`, 't:5:4: column "y" is empty, and must have a number'],
  [`${CSV}4,1,1e999\n`, 't:5:5: column "y" has "1e999"'],
  [`${CSV},1,1\n`, 't:5:1: this row has no id in column "id"'],
  [`${CSV}4,1,5,2,5\n`, "t:5:7: this row has 5 cells, and the header has 3"],
  [`${CSV}4,"1,1\n5,1,1\n`, "t:5:3: a quoted cell is never closed"],
  [`${continental(CSV)}4;1.5;1\n`, "the decimal mark was taken to be a comma (--decimal)"],
  ["c a path\np edge 3 2\ne 1 2\ne 2 3\n", "t is in the DIMACS format"],
  ["1 0.5\n2 3 2\n3 5 2\n", "t:1:6: column 3 is empty"],
  ["a 0.5\nb 3 2\nc 5 2\n", "t:1:6: column 3 is empty"],
  ["a b\nb\nb c\n", "t:2:2: this row has no target"],
  [",b\nb,c\nc,d\n", "t:1:1: this row has no source"],
  ["a,b\n#N/A,c\n", "t:2:1: a spreadsheet has left #N/A here"],
  ["1 0.5\n2 7\n3 4\n", "column 1 counts like an id"],
  ["id,x,y\n", "t has no nodes"],
  ["1 ".repeat(1001), "t:1:1: this row has more than 1000 cells"],
  [" \n", "t is empty"],
  ["graph {\n a -- b\n}\n", "t is in the DOT language"],
  ["PK\u0003\u0004", "t is a ZIP archive or a workbook"],
])("%j is refused with the place and the cause", (content, message) => {
  expect(refusal("t", content, RANGE)).toContain(message);
});

test("longitudes and latitudes become a map in the unit asked for, also across the date line", () => {
  // A degree along the equator or a meridian is 111.2 km.
  const text = "id,lat,lon\na,0,179.5\nb,0,-179.5\nc,1,179.5\n";
  expect(linksOf(load("t", text, { geo: "km", range: 111.3 }))).toBe("a-b a-c");
  expect(linksOf(load("t", text, { geo: "m", range: 111_100 }))).toBe("");
  expect(byId(load("t", text, { geo: "degrees", range: 1 })).c).toEqual({ position: [179.5, 1], lat: 1, lon: 179.5 });
  expect(refusal("t", "id,x,y\na,0,500\n", { geo: "m", range: 1 })).toMatch(/"a" is no longitude and latitude/);
});

test("a table reads the same in any dialect", () => {
  const coordinate = fc.integer({ min: -99_999, max: 99_999 }).map((n) => n / 100);
  const dialect = fc.record({
    separator: fc.constantFrom(",", ";", "\t", "|", " "),
    comma: fc.boolean(),
    quoted: fc.boolean(),
    header: fc.boolean(),
    prefix: fc.constantFrom("", "n", "room "),
    title: fc.constantFrom("", "Survey\n", "Survey of the lab; floor 2, east\n\n"),
  });
  const property = fc.property(fc.array(fc.tuple(coordinate, coordinate), { minLength: 2 }), dialect, (points, d) => {
    const cell = (text) => (d.quoted || text.includes(d.separator) ? `"${text}"` : text);
    const number = (value) => String(value).replace(".", d.comma ? "," : ".");
    const rows = points.map((point, i) => [d.prefix + i, ...point.map(number)]);
    const lines = [...(d.header ? [["id", "x", "y"]] : []), ...rows].map((row) => row.map(cell).join(d.separator));
    const expected = Object.fromEntries(points.map((point, i) => [d.prefix + i, point]));
    expect(positionsOf(load("t", d.title + lines.join("\n"), RANGE))).toEqual(expected);
  });
  fc.assert(property, { seed: 5, numRuns: 120 });
});
