import { hasObstacles } from "#drawing";
import type { Value } from "#knowledge";
import { placeOf } from "../looks/ground.ts";
import type { View } from "../view.ts";
import type { Html } from "./html.ts";
import type { Layout } from "./layout.ts";
import { paletteFor } from "./palette.ts";
import { type Recorder, radiusOf, type Sighting, type Track } from "./recorder.ts";
import { type Actor, CROWD, type Pose, type Replay } from "./replay/replay.ts";

/** In pixels. */
const [LEAST_DOT, LARGEST_DOT] = [1.3, 3.7];
/** Among obstacles and discs, whole tracks would bury the rest. All tails together are this many picture widths long. */
const TAILS = 4;
const LONGEST_TAIL = 0.3;

function dotFor(count: number, { box, projection }: Layout): number {
  const spacing = projection.scale * Math.sqrt(((box.right - box.left) * (box.top - box.bottom)) / count);
  return Math.max(LEAST_DOT, Math.min(LARGEST_DOT, count > CROWD ? spacing / 4 : Infinity));
}

function tailFor({ ground }: Recorder, components: readonly Track[], { projection }: Layout): number | undefined {
  const furnished = components.some((track) => radiusOf(track) > 0) || (ground !== undefined && hasObstacles(ground));
  return furnished ? projection.width * Math.min(TAILS / components.length, LONGEST_TAIL) : undefined;
}

/** What a recorder has noted as the replay of a page, and the legend of its components' colours. */
export function replayOf(recorder: Recorder, view: View, layout: Layout): [Replay, legend: readonly Html[]] {
  const { tracks, frames, kinds, ground } = recorder;
  const { colorBy, zones = [] } = view;
  const components = tracks.filter(({ id }) => id !== undefined);
  const shadeOf = (sighting: Sighting | undefined): Value | undefined =>
    colorBy !== undefined && Object.hasOwn(sighting?.attributes ?? {}, colorBy)
      ? sighting?.attributes?.[colorBy]
      : undefined;
  const histories = components.map(({ sightings }) => Array.from(sightings, shadeOf));
  const { colorOf, legend } = paletteFor(colorBy, histories);
  const colors = new Map<string, number>();
  // A tenth of a pixel or less.
  const grain = 10 ** Math.ceil(Math.log10(10 * layout.projection.scale));
  const rounded = (coordinate: number): number => Math.round(coordinate * grain) / grain;

  function poseOf(sighting: Sighting): Pose {
    const { position, look, detoured } = sighting;
    const color = colorOf(shadeOf(sighting));
    const index = colors.get(color) ?? colors.size;
    colors.set(color, index);
    return [rounded(position[0]), rounded(position[1]), index, detoured ? 1 : 0, ...look];
  }

  function actorOf({ id, kind, since, sightings }: Track): Actor {
    const poses = Array.from(sightings, (sighting) => (sighting === undefined ? null : poseOf(sighting)));
    const changes = poses.map((pose, i) => (pose?.every((part, at) => part === poses[i - 1]?.[at]) ? 0 : pose));
    return { id, kind, since, poses: changes };
  }

  const actors = tracks.map(actorOf);
  const replay: Replay = {
    projection: layout.projection,
    bounds: ground?.bounds,
    dot: dotFor(components.length, layout),
    tail: tailFor(recorder, components, layout),
    colors: [...colors.keys()],
    kinds: kinds.all,
    zones: zones.map(({ position, radius, label, group }) => ({
      ...placeOf(position),
      radius,
      label,
      color: group === undefined ? undefined : colorOf(group),
    })),
    actors,
    frames: frames.map((frame, i) => (frame.links === frames[i - 1]?.links ? { ...frame, links: undefined } : frame)),
  };
  return [replay, legend];
}
