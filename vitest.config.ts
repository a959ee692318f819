import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^scel$/, replacement: `${packages}/runtime/src/index.ts` },
      { find: /^scel\/sim$/, replacement: `${packages}/experiments/src/index.ts` },
      { find: /^scel\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      {
        find: /^#(\w+)$/,
        replacement: `${packages}/$1/src/internal.ts`,
      },
    ],
  },
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    // Many tests wait for processes and timers, so even two cores are better used by two workers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
  },
});
