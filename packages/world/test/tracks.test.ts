import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { loadTracks } from "scel/sim";
import { expect, test } from "vitest";
import { attempt } from "./files.ts";

const load = (content, options, name = "t.txt") => attempt({ [name]: content }, (path) => loadTracks(path, options));

/** Each track as "id: time@x,y …", or else the error. */
function told({ result, error }) {
  const tell = ({ time, position }) => `${time}@${position.map((value) => Math.round(value * 100) / 100)}`;
  return error ?? result.map(({ id, points }) => `${id}: ${points.map(tell).join(" ")}`).join("; ");
}

const timesOf = (times, options, name = "time") => {
  const { result, error } = load(`${name};x;y\n${times.map((time, x) => `${time};${x};0`).join("\n")}`, options);
  return error ?? result[0].points.map(({ time }) => time);
};

const START = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 0.0\n";
const at = (time, command) => `$ns_ at ${time} "$node_(0) ${command}"\n`;

test.each([
  ["waits, and then arrives", at(1, "setdest 3 4 2.5"), "0@0,0 1000@0,0 3000@3,4"],
  ["turns in mid-leg", at(0, "setdest 10 0 1") + at(4, "setdest 4 3 3"), "0@0,0 4000@4,0 5000@4,3"],
  [
    "obeys commands in the order of their times",
    at(4, "setdest 4 3 3") + at(0, "setdest 10 0 1"),
    "0@0,0 4000@4,0 5000@4,3",
  ],
  ["stops at a speed of 0", at(0, "setdest 10 0 1") + at(2, "setdest 10 0 0"), "0@0,0 2000@2,0"],
  ["obeys the last of two commands at one time", at(0, "setdest 10 0 1") + at(0, "setdest 0 2 1"), "0@0,0 2000@0,2"],
  [
    "jumps once when it is set on both axes",
    at(0, "setdest 10 0 1") + at(2, "set X_ 7") + at(2, "set Y_ 8"),
    "0@0,0 2000@2,0 2000@7,8",
  ],
  ["keeps a height", `$node_(0) set Z_ 2\n${at(0, "setdest 1 0 1")}`, "0@0,0,2 1000@1,0,2"],
  [
    "ignores comments and the god",
    `# ${at(1, "setdest 9 9 1")}$god_ set-dist 0 1 2\n$ns_ at 1 "$god_ set-dist 0 1 1"`,
    "0@0,0",
  ],
])("a node of ns-2 %s", (_, commands, points) => {
  const loaded = load((START + commands).replaceAll("\n", "\r\n"));
  expect(told(loaded)).toBe(`0: ${points}`);
  expect(loaded.warnings).toEqual([]);
});

test("a node of ns-2 is where small steps towards each destination would take it", () => {
  const leg = fc.record({ wait: fc.integer({ min: 0, max: 9 }), x: fc.nat(20), y: fc.nat(20), speed: fc.nat(6) });
  fc.assert(
    fc.property(fc.array(leg, { minLength: 1, maxLength: 6 }), (legs) => {
      let [text, time, place] = [START, 0, [0, 0]];
      for (const { wait, x, y, speed } of legs) {
        text += at(time, `setdest ${x} ${y} ${speed}`);
        for (let step = 0; step < wait * 10; step++) {
          const share = speed && Math.min(1, speed / 10 / Math.hypot(x - place[0], y - place[1]));
          place = [place[0] + share * (x - place[0]), place[1] + share * (y - place[1])];
        }
        time += wait;
      }
      const { points } = load(text + at(time, "setdest 0 0 0")).result[0];
      expect(points.at(-1)).toEqual({ time: time * 1000, position: place.map((value) => expect.closeTo(value, 4)) });
    }),
    { numRuns: 60 },
  );
});

test("faults in ns-2 movements have their places", () => {
  expect(load(START + at(1, "setdest 3 4")).error).toContain("t.txt:4:1: this movement cannot be read");
  expect(load(START + at(1, "setdest 3 4 -1")).error).toContain(
    't.txt:4:34: a speed must be a number of at least 0, not "-1"',
  );
  expect(load(`${START}$ns_ at 2 "$node_(0) setd`).warnings).toEqual([
    expect.stringContaining("t.txt:4:1: this line is no movement"),
  ]);
  expect(load(at(1, "setdest 3 4 1")).warnings).toEqual([expect.stringContaining("node 0 starts at 0")]);
});

test("BonnMotion has a node on each line, in two dimensions or three, and may be compressed", () => {
  const flat = "0 1 2 1.5 3 4\n2 5 6\n";
  expect(told(load(flat))).toBe("0: 0@1,2 1500@3,4; 1: 2000@5,6");
  expect(told(load(gzipSync(flat), {}, "a.movements.gz"))).toBe("0: 0@1,2 1500@3,4; 1: 2000@5,6");
  expect(told(load("0 1 2 3 4 5 6 7\n0 1 1 1\n"))).toBe("0: 0@1,2,3 4000@5,6,7; 1: 0@1,1,1");
  expect(told(load("0 1 2\n0 3 4\n", {}, "still.movements"))).toBe("0: 0@1,2; 1: 0@3,4");
  expect(load(gzipSync(flat).subarray(0, 15)).error).toContain("damaged gzip file");
});

test("BonnMotion that is ambiguous or faulty is refused", () => {
  const either = "0 1 2 3 4 5 6 7 8 9 10 11";
  expect(load(either, {}, "a.movements").error).toContain("--format bonnmotion or --format bonnmotion-3d");
  expect(told(load(either, { format: "bonnmotion-3d" }))).toBe("0: 0@1,2,3 4000@5,6,7 8000@9,10,11");
  expect(load("0 1 2 3 4 5\n1 1 2 3 4 5").error).toContain("BonnMotion's nodes or a table's rows");
  expect(load("5 1 2 3 4 5", {}, "a.movements").error).toContain("a.movements:1:7: the time 3 goes back");
  expect(load("0 1 2 3 4", {}, "a.movements").error).toContain("a.movements:1:7: the line ends within a waypoint");
});

const fix = (tag, lat, time) =>
  `<${tag} lat="${lat}" lon="10"><name>p</name>${time ? `<time>2024-05-17T${time}</time>` : ""}</${tag}>`;
const gpx = (body) =>
  `<?xml version="1.0"?>\n<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata>\n${body}</gpx>`;
const ROUTE = `<rte><name>plan</name>${fix("rtept", 50)}${fix("rtept", 50.002)}</rte>`;
const WALK = `<trk><name>walk</name><trkseg>${fix("trkpt", 50, "09:00:00Z")}</trkseg><trkseg/>
  <trkseg>${fix("trkpt", 50.002, "11:00:02.5+02:00")}</trkseg></trk>`;

test("GPX is in metres from its first time, with its segments joined", () => {
  expect(told(load(gpx(fix("wpt", 1, "01:00:00Z") + WALK)))).toBe("walk: 0@0,-111.2 2500@0,111.2");
  expect(told(load(gpx(WALK + WALK), { geo: "km" }))).toBe("0: 0@0,-0.11 2500@0,0.11; 1: 0@0,-0.11 2500@0,0.11");
});

test("a route needs an interval, and without one is left out of a file that has a track", () => {
  expect(load(gpx(ROUTE)).error).toMatch(/t.txt:3:1: this route has no times; pass --interval .*\{ interval: 1000 \}/);
  expect(told(load(gpx(ROUTE), { interval: 500 }))).toBe("plan: 0@0,-111.2 500@0,111.2");
  const both = load(gpx(ROUTE + WALK));
  expect(told(both)).toBe("walk: 0@0,-111.2 2500@0,111.2");
  expect(both.warnings).toEqual([expect.stringContaining("this route has no times, and is left out")]);
  expect(told(load(gpx(ROUTE + WALK), { interval: 5 }))).toMatch(/^plan: 0@\S+ 5@\S+; walk: 0@/);
});

const TWO = "a: 0@1.5,2 1100@3,-4; b: 500@5,6";

test.each([
  ["commas", "time,x,y,id\n0,1.5,2,a\n0.5,5,6,b\n1.1,3,-4,a\n"],
  ["rows out of order", "id,y,x,t\nb,6,5,0.5\na,-4,3,1.1\na,2,1.5,0\n"],
  [
    "a title, semicolons and decimal commas",
    "\uFEFFTrial 3\r\n\r\nTime (s);X (m);Y (m);Animal\r\n0;1,5;2;a\r\n0,5;5;6;b\r\n1,1;3;-4;a\r\n",
  ],
  ["blanks and a header in a comment", "# t node x y\n0 a 1.5 2\n0.5 b 5 6\n1.1 a 3 -4\n"],
  [
    "a row's own id beside the track's",
    "ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T\n1,a,1.5,2,0\n2,b,5,6,0.5\n3,a,3,-4,1.1\n",
  ],
  ["prefixes", "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;1.5;2\n0.5;b;5;6\n1.1;a;3;-4\n"],
  ["milliseconds by name", "time_ms,x,y,id\n0,1.5,2,a\n500,5,6,b\n1100,3,-4,a\n"],
  ["a row of units and a total", "id,time,x,y\n,ms,m,m\na,0,1.5,2\nb,500,5,6\na,1100,3,-4\nTotal,1600,9.5,4\n"],
  ["Unix times", "timestamp,x,y,id\n1715938200,1.5,2,a\n1715938200.5,5,6,b\n1715938201.1,3,-4,a\n"],
  [
    "tabs and dates under any name",
    "wann\tx\ty\tid\n2024-05-17 09:30:00\t1.5\t2\ta\n2024-05-17 09:30:00.5\t5\t6\tb\n2024-05-17 09:30:01.1\t3\t-4\ta\n",
  ],
  [
    "a date beside a time, over midnight",
    "date,time,x,y,id\n31.12.2023,23:59:59,1.5,2,a\n31.12.2023,23:59:59.5,5,6,b\n01.01.2024,00:00:00.1,3,-4,a\n",
  ],
])("a table with %s gives the same tracks", (_, text) => {
  const loaded = load(text);
  expect(told(loaded)).toBe(TWO);
  expect(loaded.warnings).toEqual([]);
});

test.each([
  [["2024-05-17T09:30:00Z", "2024-05-17T11:30:01+02:00"], {}, [0, 1000]],
  [["5/17/2024 11:59 AM", "5/17/2024 12:00 PM"], {}, [0, 60_000]],
  [["17 May 2024", "May 18, 2024"], {}, [0, 86_400_000]],
  [["12/01/2024", "13/01/2024"], {}, [0, 86_400_000]],
  [["01/02/2024 10:00", "01/02/2024 10:01"], {}, [0, 60_000]],
  [["01/02/2024", "01/03/2024"], { dates: "mdy" }, [0, 86_400_000]],
  [["01/02/2024", "01/03/2024"], { dates: "dmy" }, [0, 29 * 86_400_000]],
  [["09:30:00", "09:30:02"], {}, [0, 2000]],
  [["59:59.5", "60:00.5"], {}, [0, 1000]],
  [["12:30", "12:31"], { timeUnit: "min" }, [0, 1000]],
  [["1715938200000", "1715938200040"], { timeUnit: "ms" }, [0, 40]],
  [["45361.25", "45361.5"], { timeUnit: "d" }, [0, 21_600_000]],
])("the times %j are read with %o", (times, options, expected) => {
  expect(timesOf(times, options)).toEqual(expected);
});

test.each([
  [
    ["01/02/2024", "01/03/2024"],
    't.txt:2:1: "01/02/2024" in column "time" may have the day or the month first; pass --dates',
  ],
  [["13/01/2024", "01/14/2024"], 't.txt:3:1: "01/14/2024" in column "time" is no date with the day first'],
  [["2023-02-29", "2023-03-01"], "does not exist"],
  [["12:30", "12:31"], "--time-unit h or --time-unit min"],
  [["23:59:59", "00:00:01"], "midnight may lie between them"],
  [["1715938200000", "1715938200040"], "too large for seconds; pass --time-unit"],
  [["1,250", "2,500"], "pass --decimal point or --decimal comma"],
  [["2024-05-17T09:30:00Z", "2024-05-17T09:30:01"], "is a date, and line 2 has a date with a time zone"],
  [["1", "soon"], "neither seconds nor a date"],
])("the times %j are refused", (times, message) => {
  expect(timesOf(times)).toContain(message);
});

test("a table without times needs an interval, which counts rows or frames, gaps included", () => {
  const rows = "cam1_X,cam1_Y\n1,2\nNaN,NaN\n3,4\n";
  expect(load(rows).error).toMatch(/t.txt:1:1: this table has no times; pass --interval .*\{ interval: 1000 \}/);
  const counted = load(rows, { interval: 40 });
  expect(told(counted)).toBe("0: 0@1,2 80@3,4");
  expect(counted.warnings).toEqual([expect.stringContaining("t.txt:3:1: this row has no position")]);
  expect(told(load("x,y\n1,2\n,\n\n3,4\n", { interval: 40 }))).toBe("0: 0@1,2 80@3,4");
  expect(told(load("frame,id,x,y\n5,10,1,2\n2,10,3,4\n2,9,5,6\n", { interval: 40 }))).toBe(
    "9: 80@5,6; 10: 80@3,4 200@1,2",
  );
});

test("longitudes and latitudes become metres, unless degrees are asked for", () => {
  const text =
    "timestamp,location-long,location-lat,individual-local-identifier\n0,179.999,0,gull\n1,-179.999,0,gull\n";
  expect(told(load(text))).toBe("gull: 0@-111.2,0 1000@111.2,0");
  expect(load(text, { geo: "degrees" }).result[0].points[0].position).toEqual([179.999, 0]);
});

test.each([
  ["0 1.5 2\n1 3 4\n", "0: 0@1.5,2 1000@3,4", "no header says what the columns are, so they are read as time, x, y"],
  ["a,0,1.5,2\nb,0.5,5,6\na,1.1,3,-4\n", TWO, "--columns id,time,x,y"],
  ["t,x,y\n0,0,0\n1,1,1\n1,2,2\n2,3,3\n", "0: 0@0,0 1000@1,1 1000@2,2 2000@3,3", "so the track jumps"],
  ["t,x,y\n45361.25,0,0\n", "0: 45361250@0,0", "may be a spreadsheet's days"],
])("%j is read with a warning", (text, tracks, warning) => {
  const loaded = load(text);
  expect(told(loaded)).toBe(tracks);
  expect(loaded.warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  [
    "t,who,x,y\n0,a,1,2\n0,b,3,4\n",
    "at another position; if a column tells the tracks apart, pass --columns id=",
    "id=who",
    "a: 0@1,2; b: 0@3,4",
  ],
  [
    "id,t,x,y\n1,0,0,0\n2,1,0,0\n3,2,0,0\n4,3,0,0\n5,4,0,0",
    "pass --columns -,t,x,y",
    "-,t,x,y",
    "0: 0@0,0 1000@0,0 2000@0,0 3000@0,0 4000@0,0",
  ],
  ["t,head_x,head_y,tail_x,tail_y\n0,1,2,3,4\n", 'x may be "head_x" or "tail_x"', "x=tail_x,y=5", "0: 0@3,4"],
  ["0,1,2,7\n1,3,4,7\n", "pass --columns time,x,y,z or --columns time,x,y,id", "time,x,y,id", "7: 0@1,2 1000@3,4"],
  ["Zeit,x,y\n1,2,3\n", "pass --columns time=NAME", "time=Zeit", "0: 1000@2,3"],
])("%j is refused until its columns are named", (text, message, columns, tracks) => {
  expect(load(text).error).toContain(message);
  expect(told(load(text, { columns }))).toBe(tracks);
});

test.each([
  ["", {}, "TrackError: t.txt is empty"],
  ["time,x,y\n", {}, "TrackError: t.txt has no points"],
  ["time,x,y\n0,1,2\n1,east,2\n", {}, 't.txt:3:3: column "x" has "east", and must have a number'],
  ["time,lon,lat\n0,10,120\n", {}, "is no longitude and latitude"],
  ["<kml></kml>", {}, "is a map in the KML format; tracks are read from"],
  ['{"type": "FeatureCollection"}', {}, "t.txt is JSON"],
  [gpx(WALK).slice(0, -9), {}, "not well-formed XML"],
  [gpx(WALK.replace("50.002", "95")), {}, "t.txt:4:11: this trkpt needs a lat from -90 to 90"],
  [gpx(WALK.replace("09:00", "nine")), {}, "is no time such as"],
  [gpx(fix("wpt", 1)), {}, "waypoints are not read"],
  ["x,y\n1,2", { interval: 0 }, "interval must be a number of milliseconds above 0"],
  ["x,y\n1,2", { intervall: 1 }, 'did you mean "interval"?'],
  ["x,y\n1,2", { format: "gpxx" }, 'did you mean "gpx"?'],
])("%j with %o is refused", (text, options, message) => {
  expect(load(text, options).error).toContain(message);
});

test("a table that ends in the middle of a row gets a warning", () => {
  const rows = "time,x,y,speed\n0,1,195,3\n1,2,";
  expect(load(`${rows}1`).warnings).toEqual([expect.stringContaining("after 3 of 4 cells")]);
  expect(load(`${rows}196\n`).warnings).toEqual([]);
});
