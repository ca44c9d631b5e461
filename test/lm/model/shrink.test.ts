import { beforeAll, describe, expect, it } from "vitest";
import { loadTreeModel } from "../../../pipelines/steps/open-model.js";
import { check, estimate, perplexity, prune } from "../../../src/index.js";
import { writeTreeModel } from "../../../src/lm/formats/arpa/write-tree.js";
import { expectedCounts } from "../../../src/lm/model/expected-counts.js";
import { sampleText } from "../../../src/lm/model/sample.js";
import { shrink } from "../../../src/lm/model/shrink.js";
import { START_ID } from "../../../src/lm/model/vocabulary.js";
import { singleInput } from "../../../src/system/io/source.js";
import { inflectedText, markovTokens } from "../../support/corpora.js";
import { scratch, stream } from "../../support/files.js";

const file = scratch();
const load = async (path) => loadTreeModel(await singleInput(path), {});

describe("a model's expected counts", () => {
  it("are those of a long text that is drawn from it", async () => {
    await estimate(stream(markovTokens(300, 5)), file("small"), { order: 3, prune: [0, 0, 2] });
    const model = await load(file("small"));
    const { tree } = model;
    const { uses, backoffs } = await expectedCounts(model, async () => {});
    const [seenUses, seenBackoffs] = [uses, backoffs].map(({ length }) => new Float64Array(length));
    let [state, tokens] = [0, 0];
    for (const unit of sampleText(model, 400_000)) {
      const node = tree.advance(unit === START_ID ? 0 : state, unit);
      if (unit !== START_ID) {
        [seenUses[node], tokens] = [seenUses[node] + 1, tokens + 1];
        for (; !tree.isChild(node, state); state = tree.suffix[state])
          if (state < tree.histories) seenBackoffs[state]++;
      }
      state = node;
    }
    uses.forEach((share, node) => expect(Math.abs(seenUses[node] / tokens - share)).toBeLessThan(0.002));
    backoffs.forEach((share, node) =>
      expect(Math.abs(seenBackoffs[node] / tokens - share)).toBeLessThan(0.002),
    );
  });
});

describe("shrinking", () => {
  const letters = (text) => text.replaceAll(" ", "_").replace(/(?<=.)(?=.)/g, " ");
  const test = file.with(letters(inflectedText(200, 2)));
  beforeAll(() => estimate(stream(letters(inflectedText(1500))), file("whole"), { order: 6 }));

  it.each([300, 1500])(
    "to %i n-grams gives a sound model, and a better one than entropy pruning",
    async (size) => {
      const model = await load(file("whole"));
      await shrink(model, size, {});
      await writeTreeModel(model, file("shrunk"), {});
      await prune(file("whole"), file("pruned"), { size });
      expect(model.tree.size - 1).toBe(size);
      expect((await check(file("shrunk"))).problems).toEqual([]);
      const [shrunk, pruned] = [
        await perplexity(file("shrunk"), test),
        await perplexity(file("pruned"), test),
      ];
      expect(shrunk.tokenPerplexity).toBeLessThan(0.98 * pruned.tokenPerplexity);
    },
  );
});
