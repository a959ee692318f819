// The one owner of an action's effects. Nothing outside this folder judges an action, moves a policy on, changes a
// repository or emits an `action` or `denial` event. Local actions, a peer's, the admin's and neighbours' messages all
// prepare an `Effect` here, and then commit or abort it.
export { measure, storeTuple } from "./arrival.ts";
export { AttributeTracker, assignAttribute, toAttributeValue } from "./attributes.ts";
export { abortAll, Batch, savedAt } from "./batch.ts";
export { replacePolicy } from "./charges.ts";
export { wouldPermit } from "./judge.ts";
export { adoptTuples, dropReadings, enter, leave } from "./membership.ts";
export { Offer } from "./offer.ts";
export { passMessage, prepare, prepareOrThrow } from "./prepare.ts";
export { prepareOldestAt, prepareRead, prepareUnrefused, resumeLoan } from "./read.ts";
export { deniedByObject, isRefusedProvisionally, Refusal } from "./refusal.ts";
export type { SensorSlot } from "./repository.ts";
