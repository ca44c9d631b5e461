import { expect, it } from "vitest";
import { build, decode, normalize, wer } from "../../src/index.js";
import { output, scratch } from "../support/files.js";
import { data, text } from "./data.js";

const file = scratch();

async function errorRate(model, folder, logits, options = {}) {
  await decode(model, logits, file("words"), { labels: `${folder}/vocab.json`, ...options });
  return (await wer(`${folder}/text`, file("words"), { format: "kaldi" })).wer;
}

it("makes no error on a real wav2vec2 utterance", async () => {
  await build(text("en-novels.train"), file("en"), { lang: "en", order: 4 });
  expect(await errorRate(file("en"), data("data/logits"), data("data/logits"))).toBe(0);
});

it("mends nine errors in ten of simulated Finnish", async () => {
  await build(text("fi-books.train"), file("fi"), { lang: "fi", order: 4 });
  await normalize(text("fi-books.dev"), file("clean"), { lang: "fi" });
  output(process.execPath, [data("tools/emissions.mjs"), file("clean"), file("simulated")]);
  const rateWith = (options) => errorRate(file("fi"), file("simulated"), file("simulated/logits"), options);
  expect(await rateWith({})).toBeLessThan((await rateWith({ lmWeight: 0, insertionPenalty: 0 })) / 10);
});
