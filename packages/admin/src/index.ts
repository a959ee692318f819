export type { Admin, AdminOptions, Pace, SimulationAdmin } from "./api.ts";
export { serveAdmin } from "./serve-admin.ts";
