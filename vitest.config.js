import { defineConfig } from "vitest/config";

const common = { setupFiles: ["test/setup.ts"], testTimeout: 120_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { ...common, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/peers/**"] } },
      {
        test: {
          ...common,
          name: "peers",
          fileParallelism: false,
          include: ["test/peers/**/*.test.ts"],
          testTimeout: 400_000,
        },
      },
    ],
  },
});
