import { relative, sep } from "node:path";
import { importsOf } from "./imports.js";

/** The most specific entry that holds `path`, and its row. In `pipelines/*`, each name is a layer of its own. */
function layerOf(path, layers) {
  const parts = path.split(sep);
  const holds = (entry) => entry.every((part, at) => part === "*" || part === parts[at]);
  const [{ entry, row }] = layers
    .flatMap((folders, row) => folders.map((folder) => ({ entry: folder.split("/"), row })))
    .filter(({ entry }) => holds(entry))
    .sort((a, b) => b.entry.length - a.entry.length || b.row - a.row);
  return { name: parts.slice(0, entry.length).join("/"), row };
}

/** An ESLint rule. Its option lists rows of folders, each of which may import only the rows below it. */
export default {
  meta: { schema: false },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd, options } = context;
      const own = layerOf(relative(cwd, filename), options[0]);
      for (const { path, pos } of importsOf(filename, sourceCode.text)) {
        const other = layerOf(relative(cwd, path), options[0]);
        if (other.name !== own.name && other.row <= own.row)
          context.report({
            loc: sourceCode.getLocFromIndex(pos),
            message: `${own.name} may not import ${other.name}: imports point down the layers.`,
          });
      }
    },
  }),
};
