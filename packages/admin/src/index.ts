export { adminPlugin } from "./admin-plugin.ts";
export type { Admin, AdminOptions, AdminPluginOptions, SimulationAdmin } from "./api.ts";
export { serveAdmin } from "./serve-admin.ts";
