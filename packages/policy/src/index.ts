export { decide, explain } from "./decide.ts";
