import { loadTopology } from "scel/sim";
import { expect, test } from "vitest";
import { byId, linksOf, load, positionsOf, refusal } from "./fixtures.ts";

const json = (document, options) => load("g.json", JSON.stringify(document), options);
const graphMl = (keys, body) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">${keys}\n<graph>\n${body}\n</graph></graphml>`;

test.each([
  ["networkx's links", '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}'],
  ["networkx's edges", '{"edges": [{"source": "b", "target": "a", "key": 0}], "nodes": [{"id": "a"}, {"id": "b"}]}'],
  ["links by index", '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}'],
  ["links by name", '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]}'],
  ["whole nodes as ends", '{"nodes": ["a", "b"], "links": [{"source": {"id": "a"}, "target": {"id": "b"}}]}'],
  ["pairs, repeats and self-links", '{"nodes": ["a", "b"], "edges": [["a", "a"], ["a", "b"], ["b", "a"]]}'],
  ["no nodes", '{"edges": [{"from": "a", "to": "b"}]}'],
  ["a bare list", '[{"source": "a", "target": "b"}]'],
  ["graphology's keys", '{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"}]}'],
  ["nodes by id", '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}'],
  [
    "Cytoscape's elements",
    '{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}',
  ],
  [
    "what Python and people add",
    '// ours\n{"nodes": [{"id": "a", "w": NaN}, {"id": "b", "w": -Infinity},], "links": [["a", "b"]]}',
  ],
])("node-link JSON may have %s", (_, content) => {
  expect(linksOf(load("g.txt", content))).toBe("a-b");
});

test("JSON's integers keep all their digits", () => {
  const [a, b] = ["9007199254740993", "-9007199254740995"];
  const topology = load("g.json", `{"nodes": [{"id": ${a}, "t": 1700000000000000}, ${b}], "links": [[${a}, ${b}]]}`);
  expect([byId(topology), topology.links]).toEqual([{ [a]: { t: 1.7e15 }, [b]: {} }, [[a, b]]]);
});

test("d3's nodes without ids are counted, and keep their fields", () => {
  const topology = json({ nodes: [{ name: "Ann", group: 1 }, { name: "Bob" }], links: [{ source: 0, target: 1 }] });
  expect([byId(topology), linksOf(topology)]).toEqual([{ 0: { name: "Ann", group: 1 }, 1: { name: "Bob" } }, "0-1"]);
});

test("numbers name the nodes that have them as ids, unless the user says that they count", () => {
  const document = { nodes: [{ id: 1 }, { id: 2 }, { id: 3 }], links: [[1, 2]] };
  expect(linksOf(json(document))).toBe("1-2");
  expect(linksOf(json(document, { linksBy: "index" }))).toBe("2-3");
  expect(() => json({ ...document, links: [[0, 1]] })).toThrow("--links-by index");
});

test("a position may be written in many ways, and a node may lack one", () => {
  const ways = [
    { pos: [1, 2] },
    { x: 1, y: "2" },
    { position: { x: 1, y: 2 } },
    { pos: "1,2!" },
    { Latitude: 2, Longitude: 1 },
  ];
  const nodes = [...ways, { x: 1, y: 2, z: 3 }, { x: "left", position: "chair" }].map((fields, id) => ({
    id,
    ...fields,
  }));
  const topology = json({ nodes, links: [] });
  expect(Object.values(positionsOf(topology))).toEqual([...ways.map(() => [1, 2]), [1, 2, 3], undefined]);
  expect(byId(topology)[6]).toEqual({ x: "left", _position: "chair" });
});

test("nodes without links are positions alone, and a range cuts the longer of a file's own links", () => {
  const nodes = [0, 1, 5].map((x) => ({ id: `n${x}`, x, y: 0 }));
  expect(linksOf(json({ nodes }, { range: 1 }))).toBe("n0-n1");
  expect(linksOf(json(nodes, { range: 4 }))).toBe("n0-n1 n1-n5");
  expect(() => json({ nodes })).toThrow("needs a range (--range)");
  const links = ["n0 n5", "n1 n5", "n0 far"].map((link) => link.split(" "));
  expect(linksOf(json({ nodes: [...nodes, { id: "far" }], links }, { range: 4 }))).toBe("n0-far n1-n5");
});

test.each(["grid:3x2", "random:20"])("%s saved as JSON loads as it was", (spec) => {
  const { nodes, links } = loadTopology(spec, { range: 1 });
  expect(json({ nodes, links })).toEqual({ nodes, links });
});

const GML = `Creator "someone"
graph [
  # A comment, with [ and "
  directed 1 stats [ nodes 3 ]
  edge [ source 0 target 1 ] edge [ source 1 target 0 ] edge [ source 1 target 1 ]
  node [ id 0 label "Z&#252;rich &amp; [C:\\]
# lake" Longitude 8.5 Latitude 47.4 Internal 1 ]
  node [ id 1 label "b" pos 1.0 pos -2E1 tags "_networkx_list_start" tags "hub" cost +INF ]
  node [ id 2 label "c" graphics [ x 30 y 40 w 5 ] LabelGraphics [ text "c" ] ]
  edge [ source 2 target 1 id "e3" ]
]`;

test("GML gives positions, attributes, lists and entities, and links in any order", () => {
  const topology = load("g.txt", GML);
  expect(byId(topology)).toEqual({
    0: { position: [8.5, 47.4], label: "Zürich & [C:\\]\n# lake", Longitude: 8.5, Latitude: 47.4, Internal: 1 },
    1: { position: [1, -20], label: "b", tags: ["hub"], cost: Infinity },
    2: { position: [30, 40], label: "c" },
  });
  expect(linksOf(topology)).toBe("0-1 1-2");
});

test("another field can be the id", () => {
  expect(load("g.gml", GML, { columns: "id=label" }).links[1]).toEqual(["b", "c"]);
  expect(refusal("g.gml", GML, { columns: "x=east,y=north" })).toBe('no node of g.gml has "east" (--columns)');
});

test("GraphML gives typed attributes and their defaults", () => {
  const keys = `<key id="d0" for="node" attr.name="x" attr.type="double"/><key id="d1" for="node" attr.name="y" attr.type="int"/>
    <key id="d2" for="node" attr.name="up" attr.type="boolean"><default>false</default></key>
    <key id="d3" for="edge" attr.name="cost" attr.type="int"><default>1</default></key><key id="d4" attr.name="code"/>`;
  const body = `<edge source="a" target="b"><data key="d3">4</data></edge>
    <node id="a"><data key="d0">1.5</data><data key="d1">2</data><data key="d2">True</data><data key="d4">12</data></node>
    <node id="b"><data key="d4"><![CDATA[<b>]]> &amp; c</data></node>`;
  const topology = load("g.xml", Buffer.from(`\uFEFF\n${graphMl(keys, body)}`, "utf16le"));
  expect(byId(topology)).toEqual({
    a: { position: [1.5, 2], up: true, code: "12" },
    b: { up: false, code: "<b> & c" },
  });
  expect(linksOf(topology)).toBe("a-b");
});

test("yEd's shapes give centres and labels, inside groups too", () => {
  const shape = (x, label) =>
    `<data key="d6"><y:ShapeNode><y:Geometry x="${x}" y="0" width="30" height="10"/><y:NodeLabel>${label}<y:LabelModel/>\n</y:NodeLabel></y:ShapeNode></data>`;
  const body = `<node id="g">${shape(0, "Group")}<graph><node id="g::n">${shape(100, "Inner")}</node></graph></node>
    <edge source="g" target="g::n"><data key="d9"><y:EdgeLabel>no</y:EdgeLabel></data></edge>`;
  const topology = load("g.graphml", graphMl('<key id="d6" for="node" yfiles.type="nodegraphics"/>', body));
  expect(byId(topology)).toEqual({
    g: { position: [15, 5], label: "Group" },
    "g::n": { position: [115, 5], label: "Inner" },
  });
  expect(topology.links).toHaveLength(1);
});

test.each([
  [
    "g.json",
    '{"nodes": ["a"],\n"links": [["a", "a"],\n ["a", "b"]]}',
    'g.json:3:2: this link leads to "b", which is no',
  ],
  ["g.json", '{"nodes": ["a",\n "a"], "links": []}', 'g.json:2:2: two nodes have the id "a"'],
  ["g.json", '{"nodes": [{"id": 1},\n{}], "links": []}', "g.json:2:1: this node's id must be a string or a number"],
  ["g.json", '{"nodes": ["a"], "links": [{"source": "a"}]}', 'must have a "source" and a "target"'],
  ["g.json", '{"nodes": ["a"]\n"links": []}', 'g.json:2:1: expected "," or "}"'],
  ["g.json", '{"nodes": [], "connections": [{}]}', 'expected "links" or "edges", found "connections"'],
  ["g.json", '{"nodes": 5}', "g.json:1:11: nodes must be a list, not 5"],
  ["g.json", '{"name": "x"}', 'g.json:1:1: expected an object with "nodes"'],
  ["g.json", '{"nodes": [{"id": "a"}]}', 'has no links, and its node "a" has no position'],
  ["g.json", `{"nodes": [{"id": "a", "deep": ${"[".repeat(99)}${"]".repeat(99)}}]}`, "more than 64 levels"],
  ["g.gml", "graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", 'g.gml:3:2: this link leads to "2"'],
  ["g.gml", "graph [\n node [ id 1 \n", 'g.gml:2:7: this "[" is never closed'],
  ["g.gml", 'graph [\n node [ id 1 label "a ]\n]', "g.gml:2:20: this quote is never closed"],
  ["g.gml", 'graph [\n node [ label "a" ]\n]', "g.gml:2:2: this node must have one id"],
  ["g.gml", "graph [ node [ id 1 ] ]\ngraph [ ]", "g.gml:2:1: this is a second graph"],
  ["g.gml", `graph [${" a [".repeat(99_999)}`, "more than 64 levels"],
  ["g.graphml", graphMl("", '<node id="a"/>\n <edge source="a" target="b"/>'), 'g.graphml:5:2: this link leads to "b"'],
  ["g.graphml", graphMl("", "<node/>"), "g.graphml:4:1: this node has no id"],
  ["g.graphml", graphMl("", '<node id="a">'), "g.graphml:5:8: this is not well-formed XML"],
  ["g.graphml", graphMl("", "<hyperedge/>"), "a hyperedge cannot be read"],
  ["g.graphml", '<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>', "undefined entity"],
  ["g.xml", "<plan/>", 'expected GraphML, found the element "plan"'],
])("%s is refused with the place and the cause (%#)", (name, content, message) => {
  expect(refusal(name, content)).toContain(message);
});

test.each([
  ["t.csv", "x,y\n0,0\n1,1\n2,2\n"],
  ["t.csv", 'x,y,note\n0,0,"floor\n2"\n1,1\n2,2\n'],
  ["t.txt", "a b\nb c\n"],
  ["g.json", '{"nodes": [1, 2, 3], "links": []}'],
  ["g.gml", GML],
  ["g.graphml", graphMl("", '<node id="a"/><node id="b"/><node id="c"/>')],
])("%s may have as many nodes as the limit, and no more", (name, content) => {
  const within = (topologyNodes) => ({ range: 1, geo: "degrees", limits: { topologyNodes } });
  expect(load(name, content, within(3)).nodes).toHaveLength(3);
  expect(refusal(name, content, within(2))).toBe(
    `${name} has more than 2 nodes (limits.topologyNodes, or --max-nodes)`,
  );
});
