import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { resolve } from "node:path";
import ts from "typescript";

const NODE_GLOBALS = ["Buffer", "process", "require", "setImmediate"];
const cores = new Map();

/** What `file` imports when it runs, which leaves out the imports of types. */
function runtimeImports(file, text = readFileSync(file, "utf8")) {
  const compilerOptions = {
    module: ts.ModuleKind.ESNext,
    target: ts.ScriptTarget.ESNext,
    verbatimModuleSyntax: true,
  };
  return ts
    .preProcessFile(ts.transpileModule(text, { compilerOptions }).outputText)
    .importedFiles.map(({ fileName }) => fileName);
}

/** The project's files that `entry` can load. */
export function modulesFrom(entry) {
  const found = new Set([resolve(entry)]);
  for (const file of found)
    for (const name of runtimeImports(file))
      if (name.startsWith(".")) found.add(resolve(file, "..", name.replace(/\.js$/, ".ts")));
  return found;
}

/** An ESLint rule. Its option names an entry point, from which nothing of Node's may be reached. */
export default {
  meta: { schema: false },
  create: (context) => ({
    "Program:exit"(node) {
      const { filename, sourceCode, options } = context;
      const [entry] = options;
      if (!cores.has(entry)) cores.set(entry, modulesFrom(entry));
      if (!cores.get(entry).has(filename)) return;
      const report = (name, at) =>
        context.report({ node: at, message: `${entry} loads this file, so it may not use ${name}.` });
      for (const name of runtimeImports(filename, sourceCode.text))
        if (name.startsWith("node:") || builtinModules.includes(name)) report(name, node);
      for (const { identifier, isValueReference } of sourceCode.getScope(node).through)
        if (isValueReference && NODE_GLOBALS.includes(identifier.name)) report(identifier.name, identifier);
    },
  }),
};
