export * from "./clock.ts";
export * from "./randomness.ts";
export * from "./real-clock.ts";
