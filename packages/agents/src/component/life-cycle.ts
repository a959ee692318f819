import type { Ensemble } from "../ensemble/ensemble.ts";
import { Member } from "../ensemble/member.ts";
import { StoppedError } from "../errors.ts";
import { assignAttribute, DerivedAttribute, Follower } from "./attributes.ts";
import { store, track, withdraw } from "./knowledge.ts";
import type { Blueprint } from "./spec.ts";

function form(ensemble: Ensemble, blueprint: Blueprint): Member {
  const { id, durable } = blueprint;
  const known = durable ? ensemble.store?.named(id) : undefined;
  const shelf = known ?? (durable ? ensemble.store?.create(id) : undefined);
  const member = new Member(ensemble, id, shelf?.space ?? blueprint.repository, ensemble.environment.ordinalOf?.(id));
  if (shelf !== undefined) {
    if (shelf.member.visible) void remove(shelf.member);
    for (const item of shelf.space.all()) if (item.transient) withdraw(shelf.member, item);
    shelf.member.successor = member;
    member.handle = shelf.provisional ? shelf.member.handle : undefined;
    Object.assign(shelf, { member, blueprint, dormant: false, provisional: false });
  }
  member.policy = blueprint.policy;
  member.body = blueprint.body;
  if (blueprint.actuators.length > 0) member.actuators = blueprint.actuators;
  for (const [name, value] of blueprint.attributes) {
    if (value instanceof DerivedAttribute) member.followers = [...(member.followers ?? []), new Follower(name, value)];
    else assignAttribute(member, name, value);
  }
  for (const item of member.repository.all()) {
    ensemble.passAge(item.age);
    track(member, item, true);
  }
  if (known === undefined) for (const tuple of blueprint.tuples) store(member, tuple);
  if (blueprint.sensors.length > 0) member.sensors = blueprint.sensors.map((sensor, i) => sensor.attach(member, i));
  return member;
}

function emit({ ensemble, id }: Member, change: "joined" | "left"): void {
  if (ensemble.events.observed) ensemble.emit({ type: "component", time: ensemble.clock.now(), component: id, change });
}

/** Builds a member whole, with its first tuples and readings, and only then lets the others see it. */
export function join(ensemble: Ensemble, blueprint: Blueprint): Member {
  if (ensemble.closing !== undefined) throw new StoppedError(`the runtime is closed, so "${blueprint.id}" cannot join`);
  const member = form(ensemble, blueprint);
  member.state = "active";
  ensemble.index.add(member);
  ensemble.names.add(member.id, member);
  ensemble.reach.add(member);
  for (const item of member.repository.all()) ensemble.holdings.add(member, item);
  emit(member, "joined");
  ensemble.room.joined(member);
  ensemble.network?.directory.joined(member);
  return member;
}

function leave(member: Member): void {
  if (member.state === "gone") return;
  const { ensemble } = member;
  member.state = "gone";
  ensemble.index.remove(member);
  ensemble.names.remove(member.id, member);
  ensemble.reach.remove(member);
  ensemble.epoch++;
  for (const item of member.repository.all()) ensemble.holdings.remove(item);
  ensemble.network?.memberLeft(member);
  emit(member, "left");
}

/** Ends all waiting before anything is stopped, or a tuple that one agent gives back could go to another that is doomed. */
function stop(members: readonly Member[]): void {
  for (const member of members) {
    if (member.state === "active") member.state = "stopping";
    for (const scope of member.scopes.toArray()) if (member.removal === undefined) scope.stopWaiting();
  }
  for (const member of members) {
    if (member.removal !== undefined) continue;
    const endings = member.scopes.toArray().map((scope) => scope.stop());
    member.removal = Promise.all(endings).then(() => undefined);
    for (const detach of member.sensors ?? []) member.ensemble.defer(detach);
  }
}

export function remove(member: Member): Promise<void> {
  const { ensemble } = member;
  leave(member);
  stop([member]);
  const removal = member.removal ?? Promise.resolve();
  ensemble.removals.add(removal);
  void removal.then(() => {
    ensemble.removals.delete(removal);
    for (const mailbox of member.mailboxes?.values() ?? []) mailbox.unbind();
  });
  ensemble.settle();
  return removal;
}

/** Stops every member. They leave only once all have cleaned up, so that their last words reach each other. */
export function close(ensemble: Ensemble): Promise<void> {
  if (ensemble.closing !== undefined) return ensemble.closing;
  const members = [...ensemble.index.members];
  ensemble.closing = Promise.resolve().then(async () => {
    await Promise.all([...members.map((member) => member.removal), ...ensemble.removals]);
    members.forEach(leave);
    ensemble.settle();
    if (!ensemble.crashed) await ensemble.network?.close();
    await ensemble.unplug?.();
    ensemble.events.complete();
    if (!ensemble.crashed) await ensemble.store?.journal.close();
  });
  stop(members);
  ensemble.settle();
  ensemble.onClosing?.();
  return ensemble.closing;
}

/** Ends a runtime as `kill -9` would: nothing more is sent, saved, cleaned up or reported. */
export function crash(ensemble: Ensemble): void {
  ensemble.crashed = true;
  ensemble.events.complete();
  ensemble.network?.mesh.close();
  ensemble.store?.journal.fail(new StoppedError("the runtime has crashed"));
  void close(ensemble);
  ensemble.network?.kill();
}
