// The models that the decoders get, all of the same text.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { adapt, build, convert, estimate, mix, normalize } from "../../dist/src/index.js";
import { linesOf, written } from "../measure.js";

/** It has the order of the word model, and about as many n-grams. */
const MORPH_MODEL = { marker: "right", order: 4, dampening: "log" };
/** A shorter sentence may be in any text by chance. */
const LEAST_LEAKED_WORDS = 4;
/** Of the domain's lines, one in this many is held out to weigh the two word models. */
const HELD_OUT = 10;

async function once(path, make) {
  if (!existsSync(path)) await make(path);
  return path;
}

/** The corpus as spoken words, without the lines that are a reference. */
async function cleanText(corpus, path, references, lang) {
  await normalize(corpus, `${path}.all`, { lang });
  const leaked = new Set(references.filter((line) => line.split(" ").length >= LEAST_LEAKED_WORDS));
  const lines = linesOf(`${path}.all`);
  const kept = lines.filter((line) => !leaked.has(line));
  console.log(`${lines.length - kept.length} lines of ${corpus} are references, and are left out.`);
  written(path, kept);
}

export async function modelsFor({ corpus, domain, lang, work }, references) {
  const path = (name) => join(work, name);
  await normalize(written(path("references"), references), path("references"), { lang });
  const spoken = linesOf(path("references"));
  const general = await once(path("general.txt"), (to) => cleanText(corpus, to, spoken, lang));
  let morphs = await once(path("morphs"), (to) => build(general, to, { lang, ...MORPH_MODEL, binary: true }));
  let words = await once(path("words.arpa"), (to) => estimate(general, to, { order: 4 }));
  const texts = [general];
  if (domain) {
    const own = await once(path("domain.txt"), (to) => cleanText(domain, to, spoken, lang));
    const [oldMorphs, oldWords] = [morphs, words];
    texts.push(own);
    morphs = await once(path("adapted"), (to) => adapt(oldMorphs, own, to));
    words = await once(path("mixed.arpa"), async (to) => {
      const part = (name, isDev) =>
        written(
          path(name),
          linesOf(own).filter((_, at) => (at % HELD_OUT === 0) === isDev),
        );
      await estimate(part("domain.train", false), path("domain.arpa"), { order: 4 });
      const { weights } = await mix([oldWords, path("domain.arpa")], to, { dev: part("domain.dev", true) });
      await estimate(own, path("domain.arpa"), { order: 4 });
      await mix([oldWords, path("domain.arpa")], to, { weights });
    });
  }
  const binary = await once(words.replace(/arpa$/, "bin"), (to) => convert(words, to, { to: "probing" }));
  const unigrams = await once(binary.replace(/bin$/, "txt"), (to) => {
    const vocabulary = new Set();
    for (const line of texts.flatMap(linesOf)) for (const word of line.split(" ")) vocabulary.add(word);
    writeFileSync(to, [...vocabulary].join("\n"));
  });
  return { morphs, words: { binary, unigrams } };
}
