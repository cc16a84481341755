import { defineConfig } from "vitest/config";

export default defineConfig({
  // By default one core is left idle, which on two cores doubles the time.
  test: { include: ["test/**/*.test.ts"], maxWorkers: "100%", testTimeout: 180_000, hookTimeout: 180_000 },
});
