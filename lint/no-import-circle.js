import { relative } from "node:path";
import { importsOf } from "./imports.js";

const known = new Map();

function routeBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  if (!known.has(from)) known.set(from, importsOf(from));
  for (const { path } of known.get(from)) {
    const rest = routeBetween(path, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** An ESLint rule. The published ones resolve TypeScript through a native add-on, and pass over imports of types. */
export default {
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { path, pos } of importsOf(filename, sourceCode.text)) {
        const route = routeBetween(path, filename)?.map((file) => relative(cwd, file));
        if (route)
          context.report({
            loc: sourceCode.getLocFromIndex(pos),
            message: `An import circle: ${route.join(" → ")}`,
          });
      }
    },
  }),
};
