import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MorphlmError, combine, join, wer } from "../../../src/index.js";
import { captured, scratch, stream } from "../../support/files.js";

const file = scratch();
const SAMPLES = {
  ctm: ";; c\nr A 0.10 0.20 talo+ 0.9 lex\nr A 0.30 0.20 +ssa 0.8\nr B 1.0 0.5 (on)\n",
  alternatives:
    "r A * * <ALT_BEGIN>\nr A 0.1 0.2 talo\nr A * * <ALT>\nr A 0.1 0.2 @\nr A * * <ALT_END>\nr A 1.0 1 on\n",
  stm: ";; c\nr A s 0.0 2.0 <o,f0> { talo / { se / @ } } (on)\nr A s 2.0 3.0 ignore_time_segment_in_scoring\n",
  trn: ";; c\n▁ta <0xC3> <0xA4> { ok / okei } (öö) (r)\n(null) (q -12)\n",
  moses: "r ||| talo@@ ssa ||| am= -5 lm= -1 ||| -6.5\nr ||| on ||| am= -7 ||| -9\n",
  kaldi: "r-1 <w> talo ssa <w>\nr-2 on\nr-ref se\n",
  sphinx: "talo+ +ssa(2) ++UH++ -48\n(null) -50\n",
  rules: "# c\ntalo on => { se / @ } (on)\nc++\tcee\n[A] => [B] / [ ] __ [ ]\n",
};
const PIECES = [
  ..."{}/()@ \t\n\r;*<>[]+#,.-|\0\u0085\ufeff",
  "|||",
  "=>",
  "1e308",
  "1e999",
  "NaN",
  "__proto__",
  "<unk>",
];

const outputOf = (format) => (bytes) => wer(stream("r talo on\n"), stream(bytes), { format });
const referenceOf = (bytes) =>
  wer(stream(bytes), stream(SAMPLES.ctm), { format: "ctm", lang: "et", dropTags: true });
const joinerOf = (format) => (bytes) => captured((sink) => join(stream(bytes), sink, { format }));
const combiner = (bytes) => captured((sink) => combine([stream(bytes)], sink));
const NBEST = [outputOf("nbest"), joinerOf("nbest"), combiner];
const READERS = {
  ctm: [outputOf("ctm"), referenceOf, joinerOf("ctm")],
  alternatives: [outputOf("ctm"), referenceOf],
  stm: [referenceOf],
  trn: [outputOf("trn"), referenceOf, joinerOf("trn")],
  moses: NBEST,
  kaldi: NBEST,
  sphinx: NBEST,
  rules: [
    (bytes) =>
      wer(stream("talo on c++ a x"), stream("se"), { replacements: file("rules", bytes), lang: "et" }),
  ],
};

/** The sample with a few stretches cut out, repeated or replaced. */
function damaged(sample) {
  const patch = fc.oneof(
    fc.constantFrom(...PIECES),
    fc.uint8Array({ maxLength: 2 }),
    fc.nat(sample.length).map((at) => sample.slice(at, at + 12)),
  );
  return fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(6), patch), { minLength: 1, maxLength: 4 })
    .map((changes) =>
      changes.reduce(
        (bytes, [at, cut, patch]) =>
          Buffer.concat([bytes.subarray(0, at), Buffer.from(patch), bytes.subarray(at + cut)]),
        Buffer.from(sample),
      ),
    );
}

async function expectResultOrRefusal(read, bytes) {
  const result = await read(Buffer.from(bytes)).catch((error) => error);
  if (result instanceof Error) {
    expect(result).toBeInstanceOf(MorphlmError);
    expect(result.message).toMatch(/^[^\n]{1,600}$/);
  } else if (typeof result === "string") expect(result).not.toMatch(/undefined|Infinity/);
  else expect([result.wer, result.ler].every(Number.isFinite)).toBe(true);
}

describe.each(Object.keys(SAMPLES))("%s gives a result or one clear error", (kind) => {
  it("for any bytes, and for a damaged file", async () => {
    const inputs = fc.oneof(fc.uint8Array({ maxLength: 60 }), {
      arbitrary: damaged(SAMPLES[kind]),
      weight: 6,
    });
    const property = fc.asyncProperty(inputs, fc.constantFrom(...READERS[kind]), (bytes, read) =>
      expectResultOrRefusal(read, bytes),
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  // These would outlast the runner's patience if a pattern backtracked, or overflow the stack if spread.
  it("for a long run of one thing", async () => {
    const sample = SAMPLES[kind];
    const run = fc.constantFrom("(", " (", "{ ", "1", "a ", " ", "-1", "[", ")", "+");
    const property = fc.asyncProperty(
      fc.nat(sample.length),
      run,
      fc.constantFrom(...READERS[kind]),
      (at, piece, read) =>
        expectResultOrRefusal(read, sample.slice(0, at) + piece.repeat(150_000) + sample.slice(at)),
    );
    await fc.assert(property, { seed: 1, numRuns: 6 });
  });
});
