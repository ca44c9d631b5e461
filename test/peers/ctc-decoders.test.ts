import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { npyOf, simulatedLogits } from "../../examples/emissions.js";
import { build } from "../../src/index.js";
import { nextCommands } from "../support/builds.js";
import { read, run, scratch, stream } from "../support/files.js";
import { data, text } from "./data.js";

const file = scratch();
const { MORPHLM_TORCH_PYTHON = "python3", MORPHLM_PYCTCDECODE_PYTHON = "python3" } = process.env;
const TURKISH = "Bugün hava çok güzel.\nEvlerimizden çıktık ve ışığı gördük.\nİstanbul'da yağmur yağıyor.\n";
const capitals = ["<pad>", "<unk>", "|", ..."ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖ"];
const CASES = [
  ["tr-xlsr.json", "tr", "evlerimizden çıktık ve hava çok güzel"],
  ["tr-mms-nested.json", "tr", "evlerimizden çıktık ve hava çok güzel"],
  ["capitals", "fi", "HALLITUS ON ANTANUT ESITYKSEN EDUSKUNNALLE"],
];

describe.each([
  [
    "flashlight",
    MORPHLM_TORCH_PYTHON,
    "import torch; emissions = torch.tensor(logits)[None].log_softmax(-1)",
  ],
  ["pyctcdecode", MORPHLM_PYCTCDECODE_PYTHON, ""],
])("%s", (target, python, setup) => {
  it.each(CASES)("runs the report's commands as they are, with %s", async (name, lang, sentence) => {
    const phones = lang === "fi" ? file.with(JSON.stringify(capitals)) : data("data/wild/labels", name);
    const folder = file();
    await build(lang === "fi" ? text("fi-answers.train") : stream(TURKISH), folder, {
      lang,
      target,
      phones,
      order: 3,
    });
    const vocabulary = JSON.parse(read(phones));
    const labels = Array.isArray(vocabulary) ? vocabulary : Object.keys(vocabulary.tur ?? vocabulary);
    const logits = simulatedLogits(
      `${sentence} `,
      labels.map((label) => label.replace("[PAD]", "<pad>")),
    );
    writeFileSync(join(folder, "x.npy"), npyOf(logits, [logits.length / labels.length, labels.length]));
    const script = `import numpy; logits = numpy.load("x.npy")\n${setup}\n${nextCommands(folder)}`;
    const result = run(python, ["-c", script], { cwd: folder });
    expect(result.stdout.trim(), result.stderr).toBe(sentence);
    expect(result.stderr).not.toContain("label number reached limit");
  });
});
