import { distance, type Point } from "scel";
import { loadTopology } from "scel/sim";
import type { Setting } from "./field-run.ts";
import { cpuSeconds } from "./measure.ts";
import { type PlainDevice, plain, plainDevice, plainRound } from "./plain-field.ts";

// The same three algorithms. A place costs this evaluator most, so each keeps all that it sends in one exchange.

function distanceTo(source: boolean): number {
  return plain.share(Infinity, (heard) =>
    source ? 0 : heard.zip(plain.senseDist(), (d, w) => d + w).fold(Infinity, Math.min),
  );
}

type Post = readonly [distance: number, id: string, value: number, parent?: string | null];

const lower = (a: Post, b: Post): Post => (b[0] < a[0] || (b[0] === a[0] && b[1] < a[1]) ? b : a);

function collect(far: number, value: number): number {
  const me = plain.uid();
  const alone: Post = [far, me, value, null];
  return plain.share(alone, (heard): Post => {
    const lowest = heard.fold(alone, lower);
    const total = heard.fold(value, (sum, post) => (post[3] === me && post[0] > far ? sum + post[2] : sum));
    return [far, me, total, lowest[0] < far ? lowest[1] : null];
  })[2];
}

function broadcast(far: number, value: number): number {
  const own: Post = [far, plain.uid(), value];
  return plain.share(own, (heard): Post => {
    const lowest = heard.fold(own, lower);
    return lowest[0] < far ? [far, own[1], lowest[2]] : own;
  })[2];
}

/** The same workload with no components and no simulator. The order of the rounds is worked out before the timing. */
export function runPlainly(setting: Setting): [number, number[]] {
  const { workload, duration, periodOf, isSource } = setting;
  const topology = loadTopology(setting.topology, { range: setting.range });
  const devices = topology.nodes.map(({ id, attributes }, i) =>
    plainDevice(id, { ...attributes, source: isSource(i) }),
  );
  for (const link of topology.links) {
    const [a, b] = link.map((id) => devices[Number(id)]) as [PlainDevice, PlainDevice];
    const length = distance(a.sensors.position as Point, b.sensors.position as Point);
    a.links.set(b, length);
    b.links.set(a, length);
  }
  const rounds = devices
    .flatMap((device, i) =>
      Array.from({ length: Math.ceil(duration / periodOf(i)) }, (_, n) => ({
        device,
        i,
        time: (n + ((i * 0.754878) % 1)) * periodOf(i),
      })),
    )
    .filter(({ time }) => time <= duration)
    .sort((a, b) => a.time - b.time);
  const results = devices.map(() => 0);
  const start = cpuSeconds();
  for (const { device, i, time } of rounds) {
    const program = (): number => {
      const far = distanceTo(plain.sense("source"));
      return workload === "gradient"
        ? far
        : broadcast(far, collect(far, workload === "restless" ? 1 + time / 1e15 : 1));
    };
    results[i] = plainRound(device, program, time, 3000);
  }
  return [cpuSeconds() - start, results];
}
