export const HOSTILE = '</script>"><img src=x>';

/**
 * A scenario in a room of 10 by 6 from (-5, -3), with a wall from its bottom to y = 1. One robot drives up beside the
 * wall, lays a scent, takes an item along at 2 s, and comes into sight of the other, beyond the wall, near the end.
 */
export const DRAWN_WORLD = {
  "room.pgm": `P2 10 6 255\n${"254 ".repeat(20)}${"254 254 254 254 254 0 254 254 254 205 ".repeat(4)}`,
  "room.yaml":
    "image: room.pgm\nresolution: 1\norigin: [-5, -3, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196",
  "room.js": `const H = ${JSON.stringify(HOSTILE)};
    export default {
      until: 4000,
      sample: 500,
      world: () => ({ map: "room.yaml", obstacles: [{ position: [-4, 2], radius: 0.5 }], range: 8, radio: { lineOfSight: true } }),
      view: () => ({ unit: H }),
      setup(sim) {
        const body = sim.body({ position: [-2, -2], radius: 0.4, heading: Math.PI / 2 });
        const item = sim.body({ position: [-2, 0], radius: 0.1, solid: false, kind: H });
        const scent = sim.layer("scent" + H, { cell: 0.5, halfLife: 3000, diffusion: 0.05 });
        sim.component({ id: "walker", body });
        sim.component({ id: "sitter", body: sim.body({ position: [2, 1.5], radius: 0.4 }) });
        sim.body({ position: [3, -2], radius: 0.3, kind: "person" });
        body.drive(1, 0);
        sim.every(300, () => scent.add(body.position, 1));
        sim.at(2000, () => body.carry(item));
        return { scent: () => (sim.now === 4000 ? scent.at([-2, 0]) : 0) };
      },
    };`,
};
