import type { Command } from "commander";
import type { Output } from "../output.ts";

export function declareExperiments(_program: Command, _output: Output): void {}
