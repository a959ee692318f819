import type { Command } from "commander";

/** The forms that a map may take, for help texts. */
export const MAP_FORMS = "a ROS map's YAML file, a MovingAI map, or a PNG or PGM image with --scale";

export function withScale(command: Command): Command {
  return command.option("--scale <size>", "the side of a pixel, for a map that is a bare image");
}

/** Adds the flags that replace the map of a scenario's world. */
export function withMap(command: Command): Command {
  return withScale(command.option("--map <file>", MAP_FORMS));
}
