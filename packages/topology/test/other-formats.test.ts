import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { layOut } from "#topology";
import { folder } from "../../../test/processes.ts";
import { byId, linksOf, load, refusal, warningsOf } from "./fixtures.ts";

const RANGE = { range: 2.5 };
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
const metisRing = (n) => `${n} ${n}\n${lines(n, (i) => `${((i + n - 1) % n) + 1} ${((i + 1) % n) + 1}`)}`;

/** Contacts at these times among so many people. In one row, somebody meets himself. */
const contacts = (count, people, timeOf) =>
  lines(count, (i) => `${timeOf(i)} ${(i * 7) % people} ${(i * 7 + (i === 5 ? 0 : 1 + (i % 5))) % people}`);

const REFUSED = [
  ["ns-2 movements", '$node_(0) set X_ 1.0\n$node_(0) set Y_ 2.0\n$ns_ at 1.0 "$node_(0) setdest 5.0 2.0 2.0"\n'],
  ["ns-2 script", "set ns [new Simulator]\nset n0 [$ns node]\n"],
  ["ns-2 trace", "+ 0.1 1 2 cbr 1000 ------- 2 1.0 3.1 0 0\n"],
  ["BonnMotion", "0 10 10 5 20 10 9 20 30\n0 40 10 6 30 15\n"],
  ["BonnMotion", "0.0 1.5 2.5 4.0 3.5 2.5\n0.0 7.5 1.5 3.0 6.5 0.5\n"],
  ["BonnMotion", lines(2, () => Array.from({ length: 400 }, (_, t) => `${t} 1 2`).join(" "))],
  ["ONE simulator", "0.10 CONN 1 2 up\n9.50 CONN 1 2 down\n"],
  ["NMEA", "$GPGGA,101500,5000.0,N,00800.0,E,1,08,0.9,100.0,M,47.0,M,,*47\n"],
  ["WKT", "LINESTRING (0 0, 1 1)\nLINESTRING (1 1, 2 2)\n"],
  ["WKT", 'wkt\n"SRID=4326;POINT Z (1.5 -2 3e2)"\n'],
  ["WKT", "MultiPolygon(((\n0 0, 1 0,\n1 1, 0 0\n)))\n"],
  ["Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"],
  ["MovingAI map", "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n"],
  ["MovingAI scenario", "version 1\n0\thall.map\t4\t4\t0\t0\t3\t0\t3\n"],
  ["ROS map", "image: hall.pgm\nresolution: 0.05\nfree_thresh: 0.2\n"],
  ["DIMACS", "c roads\np sp 2 1\na 1 2 7\n"],
  ["DIMACS", "p aux sp co 2\nv 1 10 20\nv 2 30 40\n"],
  ["DIMACS", "p\tmax\t2\t1\nn 1 s\nn 2 t\na 1 2 7\n"],
  ["Pajek", '% a pair\n*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n'],
  ["DOT", "// a pair\ndigraph G {\n  a -> b;\n}\n"],
  ["Mermaid", "graph TD\n  A[Start] --> B\n  B --> C\n"],
  ["Matrix Market", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"],
  ["TSPLIB", "NAME: three\nTYPE: TSP\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 0\nEOF\n"],
  ["TSPLIB", `NAME: many\nNODE_COORD_SECTION\n${lines(9000, (i) => `${i + 1} ${i} 0.5`)}EOF\n`],
  ["TSPLIB", "NAME: path\nTYPE: HCP\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\n"],
  ["UCINET", "dl n=3 format=edgelist1\ndata:\n1 2\n2 3\n"],
  ["VNA", "*node data\nID\na\nb\n*tie data\nfrom to\na b\n"],
  ["GDF", "nodedef>name VARCHAR,label VARCHAR\na,A\nb,B\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n"],
  ["LEDA", "LEDA.GRAPH\nvoid\nvoid\n-2\n2\n|{}|\n|{}|\n1\n1 2 0 |{}|\n"],
  ["Tulip", '(tlp "2.3"\n(nodes 0 1)\n(edge 0 0 1)\n)\n'],
  ["SNDlib", "NODES (\n  a ( 1.0 2.0 )\n)\n"],
  ["BRITE", "Topology: ( 2 Nodes, 1 Edges )\n"],
  ["GEXF", '<?xml version="1.0"?>\n<gexf><graph><nodes/></graph></gexf>'],
  ["GPX", "<gpx><trk/></gpx>"],
  ["GeoJSON", '{ "type": "FeatureCollection", "features": [] }'],
  ["an image", "P2\n# a floor\n2 2\n255\n0 255\n255 0\n"],
  ["gzip", gzipSync("a b\nb c\n")],
  ["a binary file", Buffer.from([7, 3, 32, 1, 2, 10, 5, 32, 6, 10])],
  ["METIS", "% a triangle with a tail\n4 4\n2 3\n1 3\n1 2 4\n3\n"],
  ["METIS", "3 2 001\n2 7\n1 7 3 9\n2 9\n"],
  ["METIS", "4 2\n3\n\n1 4\n3\n"],
  ["METIS", metisRing(5)],
  ["METIS", metisRing(3000)],
  ["matrix", "0 1 0\n1 0 1\n0 1 0\n"],
  ["matrix", "0,1,0\n0,0,1\n0,0,0\n"],
  ["matrix", "0 2.5 4\n2.5 0 1\n4 1 0\n"],
  ["matrix", ",a,b\na,0,1\nb,1,0\n"],
  ["LGL", "# a\nb 3\nc 1\n# b\nc 2\n"],
  ["adjacency list", "n0,n1,n2\nn2,n3\n"],
  ["Trivial Graph Format", "1 pump\n2 valve\n#\n1 2\n"],
  ["adjacency list", "a b c d\nb c d\nc d\n"],
  ["adjacency list", "# written by networkx\n0 1 2\n1 2\n2\n"],
  ["adjacency list", "1 2 3 4\n2 3\n3 4\n4 5\n"],
  ["adjacency list", "a,b,c\nb,c,d\nc,d,a\n"],
  ["adjacency list", "0 1 3\n1 0 2\n2 1 3\n3 2 0\n"],
  ["adjacency list", "a: b\nb: c\n"],
  ["adjacency list", "a: [b, c]\nb: [c]\nc: []\n"],
  ["track", "time,x,y\n0,0,0\n1,1,0\n2,2,0\n"],
  ["track", "Frame,TrackId,x,y\n8,1,0.5,0\n9,1,1.5,0\n"],
  ["track", "t,id,x,y\n0,a,0,0\n0,b,1,1\n1,a,0,1\n"],
  ["track", "2024-05-01T10:00:00Z,0.5,1\n2024-05-01T10:00:01Z,0.7,1\n"],
  ["table of nodes", "Id,Label,timeset,group\n0,pump,,0\n1,valve,,0\n"],
  ["table of nodes", "id,group\n1,red\n2,blue\n3,red\n"],
  ["table of nodes", "name,room\npump,hall\nvalve,lab\n"],
  ["not closed on its line", "1 3 {'note': 'one\n two more'}\n3 4 {'note': 'x'}\n"],
];

test.each(REFUSED)("a file is refused with the words %j, whatever it is called (%#)", (words, content) => {
  expect(refusal("net.txt", content)).toContain(words);
  if (!words.includes("adjacency")) expect(refusal("net.txt", content, RANGE)).toContain(words);
});

const DOUBTED = [
  ["0 1 2\n20 1 2\n20 2 3\n40 1 3\n40 1 2\n", /^t:1:1: .*list of contacts.* --columns source=2,target=3/],
  ["1700000000 a b\n1700000020 b c\n1700000020 a c\n", /list of contacts/],
  ["1700000000 7 9 1A 2B\n1700000020 9 4 2B 2B\n1700000020 7 4 1A 2B\n", /list of contacts/],
  [lines(400, (i) => `${i >> 5} ${i % 11} ${((i % 11) + 1 + (i % 7)) % 11}`), /list of contacts/],
  ["1700000900 1 2\n1700000100 1 3\n1700000100 1 4\n", /list of contacts/],
  ["100 1 3\n100 1 3\n120 2 4\n", /list of contacts/],
  [contacts(12, 9, (i) => 20 * (i >> 1)), /list of contacts/],
  [contacts(300, 50, (i) => 20 * (i >> 1)), /list of contacts/],
  [contacts(400, 11, (i) => i >> 5), /list of contacts/],
  [contacts(400, 11, (i) => 1000 + ((i * 37) % 100)), /--columns source=2,target=3/],
  ['7,"LINESTRING (0 0, 1 1)"\n4,"LINESTRING (1 1, 2 2)"\n', /well-known text/],
  ["POINT (0 0) pump\nPOINT (1 1) valve\n", /well-known text/],
  ["node,peer\na,x\nb,y\n", /"node" looks like the name of a column.* pass --header$/],
  ["edge a b\nedge c d\n", /"edge" looks like a keyword|--columns source=2,target=3/],
  ["link 1-2\nlink 2-3\n", /"link" looks like a keyword/],
  ["5 4\n1 2\n2 3\n3 4\n4 5\n", /numbers of nodes and links/],
  ["3 2\n1 2\n3 1\n", /numbers of nodes and links/],
  ["1 red\n2 blue\n3 red\n4 red\n", /table of nodes/],
  ["1 pump1\n2 pump2\n3 pump3\n", /table of nodes/],
  ["0 hub a\n1 hub b\n", /--columns source=2,target=3/],
  ["1 pp 7\n2 pd 7\n2 pp 8\n", /--columns source=1,target=3/],
  ["e hub a\ne hub b\n", /"e" looks like a keyword/],
  ["a b c d\n", /the rows are ragged/],
  ["t,i,j\n5,1,2\n5,3,4\n", /column "t" looks like times/],
  ["10:00,a\n10:05,b\n", /column 1 looks like times/],
  [",a,b\n0,x,y\n1,y,z\n2,z,x\n", /look more like the ends.* --columns source=2,target=3/],
  ["a pp b\nb pd c\nc pp d\nc pp e\n", /--columns source=1,target=3/],
  ["e 1 2\ne 2 3\ne 3 4\n", /--columns source=2,target=3/],
  ["node a\nnode b\nnode c\n", /"node" looks like a keyword/],
  ["edge(a,b).\nedge(b,c).\n", /"edge\(a" has the brackets/],
  ["[1, 2],\n[2, 3],\n", /has the brackets/],
  ["a=1 b=2\nb=2 c=3\n", /"a=1" has the brackets or punctuation/],
  ["host: alpha\nport: eighty\n", /"host:" has the brackets or punctuation/],
  ["4 3\n1 2\n2 3\n3 4\n", /^t:1:1: .*numbers of nodes and links.* --skip 1/],
  ["a b c\na d e\nb f\n", /^t:3:1: the rows are ragged/],
  ["0 pump\n1 valve\n2 tank\n", /table of nodes/],
  ["id,vendor\n17,acme\n4,bolt\n", /table of nodes/],
];

test.each(DOUBTED)("rows that may be no edge list get a warning, which --format ends (%#)", (content, warning) => {
  expect(warningsOf("t", content)).toEqual([expect.stringMatching(warning)]);
  expect(warningsOf("t", content, { format: "edges" })).toEqual([]);
});

test.each([
  ["x,y,time\n0.5,0,0\n1.5,0,1\n", /track, with times in column "time"/],
  [lines(6, (i) => `${i / 2} ${(i * i) / 4} ${(i * 7) % 5}.5`), /track, with times in column 1/],
  ["0.5 1 2\n1.5 1 2\n2.25 2 3\n3.5 1 2\n", /list of contacts/],
])("rows that may be no nodes get a warning, which --format ends (%#)", (content, warning) => {
  expect(warningsOf("t", content, RANGE)).toEqual([expect.stringMatching(warning)]);
  expect(warningsOf("t", content, { ...RANGE, format: "positions" })).toEqual([]);
});

test.each([
  ["0 1 2\n20 1 2\n20 2 3\n", { columns: "source=2,target=3" }, "1-2 2-3"],
  ["p edge 3 2\ne 1 2\ne 2 3\n", { columns: "-,source,target", skip: 1 }, "1-2 2-3"],
  ["a b c\nb c a\n", { format: "edges" }, "a-b b-c"],
  ["time,x,y\n0,0,0\n1,1,0\n", { ...RANGE, format: "positions" }, "0-1"],
  ["NAME: two\nNODE_COORD_SECTION\n1 0.5 0\n2 0.5 2\n", RANGE, "1-2"],
  ["1 2 5\n1 3 4\n1 4 2\n1 5 3\n", {}, "1-2 1-3 1-4 1-5"],
  ["1 gw1\n2 gw2\n3 gw2\n4 gw1\n", {}, "1-gw1 gw1-4 2-gw2 gw2-3"],
  ["edge core\ncore cloud\nedge s1\n", {}, "edge-core edge-s1 core-cloud"],
  ["edge core 5\ncore cloud 2\nedge s1 7\n", {}, "edge-core edge-s1 core-cloud"],
  ["5 4\n4 3\n3 2\n2 1\n1 5\n", {}, "5-4 5-1 4-3 3-2 2-1"],
  ["node,peer\na,x\nb,y\n", { header: true }, "a-x b-y"],
  ["shape,source,target\nPOINT (0 0),a,b\n", {}, "a-b"],
  ["# core\n1 2\n# access\n2 3\n", {}, "1-2 2-3"],
  ["# 1\n1 2\n# 2\n2 3\n", {}, "1-2 2-3"],
  ["id,x,y,time\na,0,0,1\nb,1,0,2\n", RANGE, "a-b"],
])("%j with %j is read in silence", (content, options, links) => {
  expect([linksOf(load("t", content, options)), warningsOf("t", content, options)]).toEqual([links, []]);
});

test("random edge lists, sorted or not and with small weights or none, give no warning", () => {
  const graphs = fc.record({
    nodes: fc.integer({ min: 12, max: 40 }),
    extra: fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 15, maxLength: 80 }),
    weights: fc.option(fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 120, maxLength: 120 })),
    prefix: fc.constantFrom("", "n"),
    sorted: fc.boolean(),
  });
  const property = fc.property(graphs, ({ nodes, extra, weights, prefix, sorted }) => {
    const path = Array.from({ length: nodes - 1 }, (_, i) => [i, i + 1]);
    const pairs = [...path, ...extra.map((pair) => pair.map((end) => end % nodes))];
    if (sorted) pairs.sort(([a], [b]) => a - b);
    const text = lines(pairs.length, (i) => `${prefix}${pairs[i][0]} ${prefix}${pairs[i][1]} ${weights?.[i] ?? ""}`);
    expect(warningsOf("t", text)).toEqual([]);
  });
  fc.assert(property, { seed: 15, numRuns: 200 });
});

test("a field called up is a coordinate only beside east and north", () => {
  const gml = (fields) => `graph [ node [ id 0 ${fields} up 1 ] edge [ source 0 target 0 ] ]`;
  expect(byId(load("t.gml", gml("x 2 y 3")))).toEqual({ 0: { position: [2, 3], up: 1 } });
  expect(byId(load("t.gml", gml("east 2 north 3")))).toEqual({ 0: { position: [2, 3, 1] } });
});

test("labels that number the nodes otherwise than their ids are pointed out", () => {
  const notes = (labels, options = {}) => {
    const nodes = labels.map((label, id) => `node [ id ${id} label "${label}" ]`).join("\n");
    return layOut(join(folder({ t: `graph [\n${nodes}\nedge [ source 0 target 1 ] ]` }), "t"), options).notes.slice(1);
  };
  expect(notes([5, 0])).toEqual([expect.stringMatching(/node 0 has the label 5; .*--columns id=label/)]);
  expect(notes([5, 0], { columns: "id=label" })).toEqual([]);
  for (const labels of [
    [0, 1],
    [1, 1],
    ["Oslo", "Rome"],
  ])
    expect(notes(labels)).toEqual([]);
});
