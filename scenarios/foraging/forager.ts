// The controller. It knows only the tuples of its sensors and actuators, so it runs unchanged on a real robot.
import { agent, distance, type Point, type Self, where } from "scel";

/** Milliseconds between control steps. */
export const STEP = 200;
/** Metres a second. */
const SPEED = 0.3;
/** Radians a second. */
const FASTEST_TURN = 2;
/** The robot counts as being at a place within so many metres of it. */
const NEAR = 0.3;
const SEARCHERS = where`state == "searching"`;

/**
 * Brings food to the nest, and returns to where it found the last piece. If it `recruits`, it tells the searchers that it
 * passes on its way home where that was.
 */
export const forager = agent("forager", async (self, nest: { position: Point; radius: number }, recruits: boolean) => {
  let site: Point | undefined;
  for (; ; await self.sleep(STEP)) {
    const [, x, y, heading] = await self.qry(["pose", Number, Number, Number]);
    const [, holding] = await self.qry(["holding", Boolean]);
    const seen = await self.tryQry(["camera", Number, Number]);
    const bearingOf = (place: Point): number => Math.atan2(place[1] - y, place[0] - x) - heading;

    if (holding) {
      self.setAttribute("state", "carrying");
      if (recruits && site) self.broadcast(["food", site[0], site[1]], { to: SEARCHERS, ttl: 2 * STEP });
      if (distance([x, y], nest.position) < nest.radius - NEAR) await self.put(["release"]);
      await steer(self, bearingOf(nest.position));
    } else if (seen) {
      self.setAttribute("state", "fetching");
      const [, bearing, range] = seen;
      site = [x + range * Math.cos(heading + bearing), y + range * Math.sin(heading + bearing)];
      if (range < NEAR) await self.put(["grip"]);
      await steer(self, bearing);
    } else if (site && distance([x, y], site) > NEAR) {
      self.setAttribute("state", "fetching");
      await steer(self, bearingOf(site));
    } else {
      self.setAttribute("state", "searching");
      const news = await self.tryGet(["food", Number, Number]);
      site = news && [news[1], news[2]];
      await steer(self, self.random() - 0.5);
    }
  }
});

/** Drives towards a bearing. It always turns left from what is in its way, which takes it round any convex obstacle. */
async function steer(self: Self, bearing: number): Promise<void> {
  const [, rays] = await self.qry(["proximity", Array]);
  const inTheWay = rays.some((range, i) => {
    const ahead = Math.cos((2 * Math.PI * i) / rays.length);
    return ahead > 0.1 && Number(range) < 0.03 + 0.06 * ahead;
  });
  const angle = Math.atan2(Math.sin(bearing), Math.cos(bearing));
  const turn = Math.max(-FASTEST_TURN, Math.min(FASTEST_TURN, 2 * angle));
  await self.put(inTheWay ? ["drive", 0, FASTEST_TURN] : ["drive", SPEED, turn]);
}
