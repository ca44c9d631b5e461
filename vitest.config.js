import { defineConfig } from "vitest/config";

const common = { setupFiles: ["test/setup.ts"], testTimeout: 120_000, hookTimeout: 300_000 };
/** These wait on real processes, signals and shell scripts, and run with the peers. */
const PROCESSES = ["test/pipelines/resume.test.ts", "test/bin/signals.test.ts"];
/** So do these. They replace a module, which works only on source that Vitest loads itself. */
const MOCKING = ["test/system/slurm.test.ts"];
/** These run with the peers too, to keep `npm test` under three minutes. */
const SLOW = ["test/pipelines/domain.test.ts", "test/morphs/segmenters/import/damaged-models.test.ts"];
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
          exclude: ["test/peers/**", ...PROCESSES, ...MOCKING, ...SLOW],
        },
      },
      { test: { ...common, name: "mocked", include: MOCKING } },
      {
        test: {
          ...compiled,
          name: "peers",
          fileParallelism: false,
          include: ["test/peers/**/*.test.ts", ...PROCESSES, ...SLOW],
          testTimeout: 400_000,
        },
      },
    ],
  },
});
