import { defineConfig } from "vitest/config";

const common = { setupFiles: ["test/setup.ts"], testTimeout: 120_000, hookTimeout: 300_000 };
/** These replace a module, which works only on source that Vitest loads itself. */
const MOCKING = ["test/run/slurm.test.ts"];
/** The others run what `tsc` wrote, as users do. It loads and runs much faster. */
const compiled = {
  ...common,
  alias: [{ find: /^(?:\.\.\/)+(?=(?:bin|pipelines|src)\/)/, replacement: `${import.meta.dirname}/dist/` }],
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...compiled,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/peers/**", ...MOCKING],
        },
      },
      { test: { ...common, name: "mocked", include: MOCKING } },
      {
        test: {
          ...compiled,
          name: "peers",
          fileParallelism: false,
          include: ["test/peers/**/*.test.ts"],
          testTimeout: 400_000,
        },
      },
    ],
  },
});
