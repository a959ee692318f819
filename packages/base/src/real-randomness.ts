import { randomBytes } from "node:crypto";
import type { Randomness, RandomStream } from "./randomness.ts";

const REAL_STREAM: RandomStream = { next: () => Math.random(), token: () => randomBytes(16).toString("hex") };

export const realRandomness: Randomness = () => REAL_STREAM;
