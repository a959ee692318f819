import { align, bisDistance, distanceTo, electBounded, fieldAgent, followGradient, sense, uid } from "scel/field";

export const RANGE = 80;
const SQUAD_RADIUS = 150;

/** Every robot runs these, and each result is an attribute that the agents' predicates and the policy can read. */
export const FIELDS = [
  // Medics come and go, so they rank below every scout.
  fieldAgent(() => electBounded(SQUAD_RADIUS, sense("role") === "scout" ? sense<number>("battery") : -1), {
    name: "leader",
  }),
  fieldAgent(
    () => {
      const leader = sense("leader", uid());
      return align(leader, () => distanceTo(leader === uid()));
    },
    { name: "depth" },
  ),
  // The way to the nearest leader that has a job to give.
  fieldAgent(() => followGradient(bisDistance(sense("calling", false), { speed: RANGE / 4, range: RANGE })), {
    name: "way",
  }),
];
