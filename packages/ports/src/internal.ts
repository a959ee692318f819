export type { Port, PortHost } from "./port.ts";
export { carriesMessages, isDatagram } from "./session/frames.ts";
export { Mesh, type SessionListener } from "./session/mesh.ts";
export { displayName, LONGEST_NAME, type Session } from "./session/session.ts";
export { isLoopback, isWildcard } from "./transports/endpoint.ts";
export { NatsServers } from "./transports/nats/servers.ts";
export { NETWORK_OPTIONS, type NetworkOptions, type Plan, toPlan } from "./transports/plan.ts";
export { NetworkError, TrustError } from "./transports/reports.ts";
export { Wiring } from "./transports/wiring.ts";
