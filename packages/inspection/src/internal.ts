export { adminIn } from "./admin-member.ts";
export { answer } from "./answers.ts";
export { putDirectly, type ReadRequest, readDirectly } from "./direct-actions.ts";
export { EventBatch } from "./event-batch.ts";
export { type EventSink, follow } from "./follow.ts";
export { encodeEvent } from "./public-event.ts";
export { askPeer, serveInspection } from "./questions.ts";
export { type EventRequest, hearPeer } from "./relay.ts";
export * from "./shapes.ts";
