import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { npyOf } from "../../examples/emissions.js";
import { finnishParagraphs, finnishWords } from "../../examples/sample.js";
import { BIN, ROOT, output, read, scratch } from "../support/files.js";
import { heard, LETTERS } from "../support/logits.js";

const file = scratch();
const blocksOf = (page, language) =>
  Array.from(
    read(join(ROOT, page)).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms")),
    ([, code]) => code,
  );

it("runs the examples of the README and of the pages on files and the library", () => {
  ["bin", "node_modules"].forEach((folder) => mkdirSync(file(folder)));
  symlinkSync(BIN, file("bin/morphlm"));
  symlinkSync(ROOT, file("node_modules/morphlm"));
  file("corpus.txt", [...finnishWords().slice(0, 8000), ...finnishParagraphs()].join("\n"));
  for (const name of ["test.txt", "news.txt"]) file(name, finnishParagraphs().join("\n"));
  const logits = heard("talossa on");
  mkdirSync(file("logits"));
  file("logits/utt1.npy", npyOf(logits, [logits.length / LETTERS.length, LETTERS.length]));
  file("vocab.json", JSON.stringify(LETTERS));
  const options = {
    cwd: file.folder,
    env: { ...process.env, PATH: file("bin") + delimiter + process.env.PATH },
  };

  // The lines that start with npm are steps of the CI run itself.
  const scripts = ["README.md", "docs/formats.md"]
    .flatMap((page) => blocksOf(page, "sh"))
    .filter((code) => !code.startsWith("npm"));
  expect(scripts.map((code) => output("bash", ["-euo", "pipefail", "-c", code], options)).join("")).toContain(
    "utt1 talossa on\n",
  );
  const [program] = blocksOf("README.md", "js");
  expect(output(process.execPath, [file("example.mjs", program)], options)).toContain("<w>");
  const printed = blocksOf("docs/library.md", "js")
    .filter((code) => !code.includes("morphlm/arpa"))
    .map((code) => output(process.execPath, [file("example.mjs", code)], options));
  expect(printed.join("")).toMatch(/\n2 5\n\d+\n\d+\.\d+\n/);
});
