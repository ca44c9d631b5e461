import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import layers from "./lint/layers.js";
import noImportCircle from "./lint/no-import-circle.js";
import portable from "./lint/portable.js";

// Imports point down this list and never up, nor along a row.
const LAYERS = [
  ["bin"],
  ["src/index.ts", "src/browser.ts"],
  ["pipelines/*"],
  ["pipelines/build/stages"],
  ["pipelines/steps"],
  ["pipelines/build/folder", "pipelines/in-memory"],
  ["pipelines/settings"],
  ["src/evaluate/metrics", "src/evaluate/report"],
  ["src/lexicon/targets"],
  ["src/lexicon/pronunciations"],
  ["src/recognize/ctc", "src/recognize/fusion", "src/recognize/lattice", "src/recognize/written"],
  ["src/recognize/transcripts"],
  ["src/lm/prefix", "src/lm/scoring", "src/lm/train"],
  ["src/lm/formats/arpa", "src/lm/formats/fst", "src/lm/formats/kenlm"],
  ["src/lm/model"],
  ["src/morphs/tagger", "src/morphs/tokenize"],
  ["src/morphs/segmenters"],
  ["src/text/corpus"],
  ["src/morphs/markers"],
  ["src/text/normalize"],
  ["src/text/speech"],
  ["src/text/tables"],
  ["src/text"],
  ["src/system/workspace"],
  ["src/system/slurm"],
  ["src/system/threads"],
  ["src/system/io"],
  ["src/base"],
];

export default defineConfig(
  { ignores: ["dist", "demo"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: { console: false, process: false, performance: false, URL: false } },
  },
  {
    files: ["examples/browser/*.js"],
    languageOptions: { globals: { document: false, fetch: false, setTimeout: false } },
  },
  {
    files: ["{bin,pipelines,src}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { morphlm: { rules: { layers, "no-import-circle": noImportCircle, portable } } },
    rules: {
      "morphlm/layers": ["error", LAYERS],
      "morphlm/no-import-circle": "error",
      "morphlm/portable": ["error", "src/browser.ts"],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  {
    files: ["{pipelines,src}/**/*.ts"],
    rules: {
      "no-restricted-imports": ["error", "commander"],
      "no-restricted-properties": ["error", { object: "process", property: "exit" }],
      "no-console": "error",
    },
  },
);
