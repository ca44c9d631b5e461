import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { inflectedText } from "../support/corpora.js";
import { ROOT, output, read, scratch } from "../support/files.js";

const file = scratch();

const PROGRAM = `
import { build, joinWords, loadSegmenter } from "morphlm";
import { readArpa } from "morphlm/arpa";
await build("corpus.txt", "library", { lang: "fi", order: 2 });
const tokens: string[] = (await loadSegmenter("library")).tokens("Talossa");
const { counts } = await readArpa("library/lm.arpa");
// @ts-expect-error: the options are typed.
export const wrong = () => build("corpus.txt", "x", { marker: "none" });
console.log(tokens.join(" "), joinWords(tokens)[0], counts.length);
`;

const sources = {
  "npm pack": () => {
    output("npm", ["pack", "--ignore-scripts", "--pack-destination", file.folder], { cwd: ROOT });
    return file(`morphlm-${output("node", [join(ROOT, "bin/morphlm.js"), "--version"]).trim()}.tgz`);
  },
  "a git URL": () => `git+file://${ROOT}`,
};

it.each(Object.keys(sources))("installs from %s as a command and as a typed library", (source) => {
  const cwd = file();
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  writeFileSync(join(cwd, "corpus.txt"), inflectedText(40_000));
  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  output("npm", ["install", "--prefer-offline", "--no-audit", sources[source]()], { cwd });

  output(join(cwd, "node_modules/.bin/morphlm"), ["build", "corpus.txt", "--lang", "fi", "-o", "out"], {
    cwd,
  });
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck"];
  output(join(ROOT, "node_modules/.bin/tsc"), [...flags, "program.ts"], { cwd });
  expect(output(process.execPath, ["program.js"], { cwd })).toBe("<w> talo ssa <w> talossa 2\n");

  for (const folder of ["out", "library"])
    expect(read(join(cwd, folder, "report.html"))).toContain("window.Chart=");
  expect(existsSync(join(cwd, "node_modules/chart.js"))).toBe(false);
  expect(readdirSync(join(cwd, "node_modules/morphlm/dist/vendor"))).toEqual(
    expect.arrayContaining(["chart.js.LICENSE", "kurkle-color.LICENSE"]),
  );
});
