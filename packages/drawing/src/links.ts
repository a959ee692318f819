import type { Place } from "./bounds.ts";
import type { Sheet } from "./sheet.ts";

/** The more links there are, the fainter is each, so that they never outweigh what they join. */
export function drawLinks({ pen, projection, theme }: Sheet, links: readonly (readonly [Place, Place])[]): void {
  const ends: number[] = [];
  for (const [a, b] of links)
    ends.push(projection.screenX(a.x), projection.screenY(a.y), projection.screenX(b.x), projection.screenY(b.y));
  const strokeOpacity = links.length <= 100 ? 0.5 : links.length <= 10_000 ? 0.32 : 0.16;
  pen.segments(ends, { role: "links", stroke: theme.link, strokeOpacity, width: links.length <= 100 ? 0.9 : 0.7 });
}
