import { Connection } from "./connection.ts";
import { part } from "./dom.ts";
import type { Dot } from "./map/dots.ts";
import { MapView } from "./map/map-view.ts";
import { Console } from "./panels/console.ts";
import { EventLog } from "./panels/event-log.ts";
import { Header } from "./panels/header.ts";
import { Inspector } from "./panels/inspector.ts";
import { Overview } from "./panels/overview.ts";
import { Toolbar } from "./panels/toolbar.ts";

const connection = new Connection();
const header = new Header();
const overview = new Overview();
const actions = new Console();
const map = new MapView(pick);
const toolbar = new Toolbar(look, pick);
const inspector = new Inspector(() => pick(undefined));
const log = new EventLog(look);

function look(): void {
  connection.look({ ...toolbar.view, ...inspector.view, ...log.view });
}

function pick(dot: Dot | undefined): void {
  inspector.inspect(dot);
  map.mark(dot?.key);
  if (dot !== undefined) actions.address(dot.id);
  look();
}

function warn(lines: readonly string[]): void {
  const notice = part("notice", HTMLElement);
  notice.hidden = lines.length === 0;
  if (notice.textContent !== lines.join("\n")) notice.textContent = lines.join("\n");
}

await connection.run({
  frame(frame) {
    for (const panel of [map, header, overview, inspector, log]) panel.apply(frame);
    toolbar.apply(frame, map.dots.all);
    const crowded = map.dots.links === null && toolbar.view.links ? ["There are too many links to draw."] : [];
    warn([...frame.missing.map(({ reason }) => reason), ...crowded]);
    if (frame.stage !== undefined) look();
  },
  offline(reason) {
    header.show("offline");
    warn([`Not connected${reason === "" ? "" : `: ${reason}`}. Trying again.`]);
  },
});
