import { crash, type RuntimeCore } from "#agents";
import type { StoreError } from "#base";
import type { StreamDisk } from "./jetstream/stream-disk.ts";

/**
 * Makes a runtime answer only while it is sure to hold its store. Once another has taken over, the runtime ends as if it
 * had been killed: it has the new holder's id, so even a farewell would end that one's sessions.
 */
export function bindToLease(core: RuntimeCore, disk: StreamDisk, deposed: (error: StoreError) => void): void {
  core.whenSure = () => disk.lease.whenSure();
  disk.onLost = (error) => {
    core.crashReason = `the runtime has stopped, since ${error.message}`;
    // The listener hears before anyone whose action fails.
    queueMicrotask(() => deposed(error));
    crash(core);
    void disk.close();
    core.environment.log?.("error", "deposed", `this runtime has stopped, since ${error.message}`, {
      store: disk.name,
    });
  };
}
