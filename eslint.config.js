import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

// Imports point down this list and never up.
const LAYERS = [
  ["bin"],
  ["pipelines"],
  ["src/report", "src/targets"],
  ["src/evaluate", "src/hypotheses"],
  ["src/lexicon"],
  ["src/segment"],
  ["src/arpa"],
  ["src/ngram"],
  ["src/text", "src/markers"],
  ["src/run"],
  ["src/io", "src/math"],
];

const layering = LAYERS.slice(1).map((folders, index) => {
  const above = LAYERS.slice(0, index + 1).flatMap((layer) => layer.map((path) => path.split("/").at(-1)));
  const patterns = [{ regex: `^(\\.\\./)+(${above.join("|")})/`, message: "Imports point down the layers." }];
  return {
    files: folders.map((folder) => `${folder}/**/*.ts`),
    rules: {
      "no-restricted-imports": ["error", { paths: ["commander"], patterns }],
      "no-restricted-properties": ["error", { object: "process", property: "exit" }],
      "no-console": "error",
    },
  };
});

export default defineConfig(
  { ignores: ["dist", "demo"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: { console: false, process: false, performance: false, URL: false } },
  },
  {
    files: ["{bin,pipelines,src}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  layering,
);
