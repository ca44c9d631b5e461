import { expect, it } from "vitest";
import { wer } from "../../src/index.js";
import { stream } from "../support/files.js";

const scored = (reference, output, options) =>
  wer(stream(reference), stream(output), { bleu: true, ...options });

it("gives what sacreBLEU 2.6 gave for these lines", async () => {
  const { bleu, chrf } = await scored(
    'Talo maksoi 1,5 milj. euroa (1990-luvulla).\nIt\'s a "well-known" fact &amp; more...\nEi\n',
    'talo maksoi 1,5 miljoonaa euroa 1990-luvulla.\nIt\'s a well-known "fact" & more.\nEi ole\n',
  );
  expect(bleu).toBeCloseTo(20.01481572, 7);
  expect(chrf).toBeCloseTo(65.91219868, 7);
});

it("runs from 0 to 100, and normalizes only under a profile", async () => {
  const [reference, output] = ["Se on 2 taloa.\n", "se on kaksi taloa\n"];
  expect(await scored(reference, "\n")).toMatchObject({ bleu: 0, chrf: 0 });
  expect((await scored(reference, output)).bleu).toBeLessThan(30);
  expect(await scored(reference, output, { lang: "fi" })).toMatchObject({ bleu: 100, chrf: 100 });
});

it("refuses a reference with alternatives", async () => {
  await expect(scored("{ a / b } (u1)\n", "a (u1)\n", { format: "trn" })).rejects.toThrow(
    /BLEU cannot score/,
  );
});
