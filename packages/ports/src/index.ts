export type { Port, PortHost } from "./port.ts";
