import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import noImportCircle from "./lint/no-import-circle.js";

// Imports point down this list and never up.
const LAYERS = [
  ["bin"],
  ["pipelines"],
  ["pipelines/stages"],
  ["pipelines/steps"],
  ["pipelines/folder"],
  ["pipelines/settings"],
  ["src/report", "src/targets"],
  ["src/decode", "src/evaluate", "src/lattice"],
  ["src/hypotheses"],
  ["src/lexicon"],
  ["src/scoring", "src/tagger", "src/tokenize"],
  ["src/arpa", "src/fst", "src/kenlm", "src/segment"],
  ["src/ngram"],
  ["src/corpus"],
  ["src/markers"],
  ["src/text"],
  ["src/run"],
  ["src/io"],
  ["src/math"],
];

const layering = LAYERS.slice(1).flatMap((folders, index) =>
  folders.map((folder) => {
    const others = LAYERS.slice(0, index + 2)
      .flat()
      .filter((other) => other !== folder);
    const names = others.map((path) => path.split("/").at(-1));
    const patterns = [
      { regex: `^(\\.\\./)+(${names.join("|")})/`, message: "Imports point down the layers." },
    ];
    if (folder.startsWith("pipelines")) {
      const regex = folder === "pipelines" ? "^\\./[^/]+$" : "^\\.\\./[^/]+$";
      patterns.push({ regex, message: "What commands share belongs in pipelines/steps." });
    }
    return {
      files: [`${folder}/**/*.ts`],
      rules: {
        "no-restricted-imports": ["error", { paths: ["commander"], patterns }],
        "no-restricted-properties": ["error", { object: "process", property: "exit" }],
        "no-console": "error",
      },
    };
  }),
);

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
    plugins: { morphlm: { rules: { "no-import-circle": noImportCircle } } },
    rules: {
      "morphlm/no-import-circle": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  layering,
);
