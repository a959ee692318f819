// Lays a graph out by forces, away from the page's thread, and reports as it goes.
import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from "d3-force";
import type { Graph, Layout } from "./map/placer.ts";

const BETWEEN_REPORTS = 60;

let timer: ReturnType<typeof setTimeout> | undefined;

addEventListener("message", ({ data: { version, places, edges } }: MessageEvent<Graph>) => {
  clearTimeout(timer);
  const nodes: SimulationNodeDatum[] = places.map((place) => ({ ...place }));
  const simulation = forceSimulation(nodes)
    .force("links", forceLink(edges.map(([source, target]) => ({ source, target }))).distance(40))
    .force("apart", forceManyBody().strength(-60).theta(1.2))
    .force("x", forceX().strength(0.01))
    .force("y", forceY().strength(0.01))
    .alpha(places.every((place) => place === undefined) ? 1 : 0.4)
    .stop();
  const work = (): void => {
    const start = performance.now();
    const hot = (): boolean => simulation.alpha() > simulation.alphaMin();
    while (hot() && performance.now() - start < BETWEEN_REPORTS) simulation.tick();
    const layout: Layout = { version, places: nodes.map(({ x = 0, y = 0 }) => ({ x, y })) };
    postMessage(layout);
    if (hot()) timer = setTimeout(work);
  };
  work();
});
