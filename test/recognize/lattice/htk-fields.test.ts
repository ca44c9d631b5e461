import { expect, it } from "vitest";
import { rescore } from "../../../src/index.js";
import { captured, stream } from "../../support/files.js";

const ARPA =
  "\\data\\\nngram 1=5\n\n\\1-grams:\n-3\t<unk>\n-99\t<s>\n-1\t</s>\n-1\ttalo\n-1\ton\n\n\\end\\\n";
const best = (lattice, options) => captured((sink) => rescore(stream(ARPA), stream(lattice), sink, options));

it("reads HTK's short names and its scale of time", async () => {
  const lattice = "V=1.0\nU=u tscale=0.01\nN=2 L=1\nI=0 t=0\nI=1 t=50\nJ=0 S=0 E=1 W=talo a=-1\n";
  expect(await best(lattice, { format: "ctm" })).toMatch(/^u 1 0.00 0.50 talo/);
});

it.each([
  [-100, -1, "on"],
  [-1, -100, "talo"],
])("reads scores on nodes: %d and %d", async (first, second, word) => {
  const nodes = `I=0 W=!NULL\nI=1 W=talo a=${first}\nI=2 W=on a=${second}\nI=3 W=!NULL\n`;
  expect(
    await best(`V=1.0\nU=u\nN=4 L=4\n${nodes}J=0 S=0 E=1\nJ=1 S=0 E=2\nJ=2 S=1 E=3\nJ=3 S=2 E=3\n`),
  ).toBe(`u ${word}\n`);
});
