import { beforeAll, describe, expect, it } from "vitest";
import { build, estimate, loadDecoder } from "../../../src/index.js";
import { captured, scratch, stream } from "../../support/files.js";
import { framesOf, heard, LETTERS } from "../../support/logits.js";

const file = scratch();
const TEXT =
  "Talossa on valoa.\nSe maksaa viisi euroa.\nHän asuu EU:n alueella.\nLinja-auto lähtee.\n".repeat(5);
const WRITTEN = [...LETTERS, ..."ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖ0123456789.,:%?-\"'"];

describe.each(["w", "both", "spm"])(
  "labels with capitals, digits and punctuation, and the marker %s",
  (marker) => {
    let decoder;
    const best = (said) => decoder.decode(heard(said, 0.5, WRITTEN)).nbest[0];

    beforeAll(async () => {
      await build(stream(TEXT), file(marker), { lang: "fi", order: 3, marker });
      decoder = await loadDecoder(file(marker), { labels: WRITTEN });
    });

    it.each(["Se maksaa 12,50 euroa.", 'Hän sanoi: "Talossa on 5 % valoa?"', "EU:n 1990-luvulla 3. kerran"])(
      "keep them in %j",
      (said) => expect(best(said).text).toBe(said),
    );

    it("still get the model's help", () => {
      expect(best("Tal[ou]ssa, on v[ae]loa. Se maksaa 5 eur[ou]a.").text).toBe(
        "Talossa, on valoa. Se maksaa 5 euroa.",
      );
    });

    it("score as the spoken words do", () => {
      const language = (said) => best(said).language;
      expect(language('"Talossa: on, VALOA."')).toBeCloseTo(language("talossa on valoa"), 4);
      expect(language("Talossa on valoa. Se maksaa viisi euroa.")).toBeCloseTo(
        language("talossa on valoa") + language("se maksaa viisi euroa"),
        4,
      );
      expect(language("Se maksaa 12,50")).toBeCloseTo(language("Se maksaa 1250"), 4);
    });
  },
);

describe("a model over a CTC model's own labels", () => {
  const PIECES = ["<unk>", ...LETTERS.slice(2), ...LETTERS.slice(2).map((letter) => `▁${letter}`)];
  const said = {
    letters: [..."se|on|t", ["a", "u"], ..."lo"],
    pieces: ["▁s", "e", "▁o", "n", "▁t", ["a", "u"], "l", "o"],
  };
  const right = (steps) => steps.map((step) => [step].flat()[0]);

  async function decoded(tokens, labels, steps) {
    const arpa = await captured((sink) =>
      estimate(stream(`${tokens.join(" ")}\n`.repeat(5)), sink, { order: 4 }),
    );
    const codes = [];
    const options = { labels, blank: labels[0], onNote: (_, { code }) => codes.push(code) };
    return [(await loadDecoder(stream(arpa), options)).decode(framesOf(steps, labels, 0.3)).text, ...codes];
  }

  it.each([
    ["letters with |", right(said.letters), LETTERS, said.letters],
    [
      "capitals with <space>",
      right(said.letters).map((one) => one.toUpperCase().replace("|", "<space>")),
      LETTERS,
      said.letters,
    ],
    ["letters, for pieces", right(said.letters), PIECES, said.pieces],
    ["the numbers of letters", right(said.letters).map((one) => LETTERS.indexOf(one)), LETTERS, said.letters],
    ["the numbers of pieces", right(said.pieces).map((one) => PIECES.indexOf(one)), PIECES, said.pieces],
    [
      "NeMo's code",
      right(said.pieces).map((one) => String.fromCharCode(100 + PIECES.indexOf(one))),
      PIECES,
      said.pieces,
    ],
  ])("is used if it has %s", async (_, tokens, labels, steps) => {
    expect((await decoded(tokens, labels, steps)).join().toLowerCase()).toBe("se on talo");
  });

  it("is named as unused if it has nothing between words", async () => {
    expect(await decoded([..."seontalo"], LETTERS, said.letters)).toEqual(["se on tulo", "model-unused"]);
  });

  it("is refused if its numbers are not those of the labels", async () => {
    await expect(decoded([3, 500, 7], LETTERS, said.letters)).rejects.toThrow("spell none");
  });
});
