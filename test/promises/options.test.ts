import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { ROOT } from "../support/files.js";

it("documents each public option with its default", () => {
  const entry = join(ROOT, "dist/src/index.d.ts");
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const options = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .filter(({ name }) => name.endsWith("Options"))
    .flatMap((type) => checker.getDeclaredTypeOfSymbol(checker.getAliasedSymbol(type)).getProperties())
    .filter(({ name }) => !["signal", "onProgress", "onNote"].includes(name));
  expect(options.length).toBeGreaterThan(300);
  const isSilent = (option) =>
    !/default/i.test(ts.displayPartsToString(option.getDocumentationComment(checker)));
  expect(options.filter(isSilent).map(({ name }) => name)).toEqual([]);
});
