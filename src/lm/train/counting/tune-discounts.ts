/** Tunes the discounts of a fixed-order model to the likelihood of held-out text. */
import { Meter } from "../../../base/control.js";
import { range, sum } from "../../../base/math/arrays.js";
import { minimizeWithin } from "../../../base/math/minimize.js";
import { ABSENT, PairIndex, ROOT } from "../../../base/math/pair-index.js";
import { type ArraysFile, loadArrays, saveArrays } from "../../../system/io/arrays-file.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { type HeldOut, START_ID } from "../../model/vocabulary.js";
import { type Discounts, FOLLOWER_FIELDS, Followers, interpolate } from "../kneser-ney.js";
import type { CountedModel } from "./counted-model.js";
import { type Level, LevelReader } from "./levels.js";

/** What is looked up for each n-gram of the text: its adjusted count (0 if pruned), then its followers. */
const FIELDS = 1 + FOLLOWER_FIELDS.length;
const ITERATIONS = 60;

interface LookUpInput {
  dev: ArraysFile<HeldOut>;
  levels: Level[];
  order: number;
  thresholds: number[];
  path: string;
}

export async function tuneDiscounts(
  workspace: Workspace,
  model: CountedModel,
  dev: HeldOut,
): Promise<Discounts[]> {
  const { order, unigrams } = model;
  const ngrams = ngramsOf(dev, order);
  const counts = await lookUpCounts(workspace, model, dev, ngrams);
  const followers = new Followers();
  const [shares, lowers] = [new Float64Array(order + 1), new Float64Array(order + 1)];
  const followersOf = (history: number): Followers => {
    if (history === ROOT) return unigrams.root;
    const at = FIELDS * history;
    followers.total = counts[at + 1];
    followers.once = counts[at + 2];
    followers.twice = counts[at + 3];
    followers.more = counts[at + 4];
    followers.pruned = counts[at + 5];
    return followers;
  };
  const discountsAt = (point: Float64Array): Discounts[] =>
    model.discounts.map((unchanged, n) =>
      n < 1 || n > order ? unchanged : ([...point.subarray(3 * n - 3, 3 * n)] as Discounts),
    );

  const cost = (point: Float64Array, gradient: Float64Array): number => {
    const discounts = discountsAt(point);
    let total = 0;
    for (let position = 0; position < dev.length; position++) {
      if (dev[position] === START_ID) continue;
      const { nodes } = ngrams;
      const historyAt = (n: number): number => (n === 1 ? ROOT : nodes[(position - 1) * order + n - 2]);
      let probability = unigrams.uniform;
      let n = 1;
      for (; n <= order && historyAt(n) !== ABSENT && followersOf(historyAt(n)).anyKept; n++) {
        const history = followersOf(historyAt(n));
        lowers[n] = probability;
        shares[n] = history.backoff(discounts[n]);
        probability = interpolate(
          counts[FIELDS * nodes[position * order + n - 1]],
          discounts[n],
          history.total,
          shares[n],
          probability,
        );
      }
      total -= Math.log(probability);
      // A discount takes from the n-gram's own count, and gives to every unit through the order below.
      for (let slope = -1 / probability; --n >= 1; slope *= shares[n]) {
        const history = followersOf(historyAt(n));
        const adjusted = counts[FIELDS * nodes[position * order + n - 1]];
        const step = slope / history.total;
        if (adjusted > 0) gradient[3 * n - 4 + Math.min(adjusted, 3)] -= step;
        gradient[3 * n - 3] += step * lowers[n] * history.once;
        gradient[3 * n - 2] += step * lowers[n] * history.twice;
        gradient[3 * n - 1] += step * lowers[n] * history.more;
      }
    }
    return total;
  };

  const point = Float64Array.from(model.discounts.slice(1, order + 1).flat());
  const meter = new Meter(workspace.control, "tuning discounts", "steps");
  const limits = range(point.length).map((at) => 1 + (at % 3));
  await minimizeWithin(cost, point, limits, {
    iterations: ITERATIONS,
    tolerance: 1e-7,
    onStep: () => meter.pause(1),
  });
  return discountsAt(point);
}

interface DevNgrams {
  trie: PairIndex;
  /** At `position * order + n - 1`: the n-gram that ends at that position, or `ABSENT`. */
  nodes: Int32Array;
}

function ngramsOf(dev: HeldOut, order: number): DevNgrams {
  const trie = new PairIndex();
  const nodes = new Int32Array(dev.length * order).fill(ABSENT);
  dev.forEach((unit, position) => {
    nodes[position * order] = trie.add(ROOT, unit);
    for (let n = 2; n <= order && unit !== START_ID; n++) {
      const history = nodes[(position - 1) * order + n - 2];
      if (history !== ABSENT) nodes[position * order + n - 1] = trie.add(history, unit);
    }
  });
  return { trie, nodes };
}

async function lookUpCounts(
  workspace: Workspace,
  model: CountedModel,
  dev: HeldOut,
  { trie }: DevNgrams,
): Promise<Float64Array> {
  const { order, unigrams, partitions, thresholds } = model;
  const counts = new Float64Array(FIELDS * trie.size);
  for (const unit of new Set(dev)) {
    const followers = unigrams.followersOf(unit);
    const adjusted = unigrams.kept[unit] * unigrams.adjusted[unit];
    counts.set(
      [adjusted, ...FOLLOWER_FIELDS.map((field) => followers[field])],
      FIELDS * trie.find(ROOT, unit),
    );
  }
  const common = { dev: saveArrays(workspace.path("dev"), dev), order, thresholds };
  const sizes = partitions.map(({ tallies }) => sum(tallies.map(({ counted }) => counted)));
  const found = await workspace.run(
    LOOK_UP,
    partitions.map(({ levels }) => ({ ...common, levels, path: workspace.path("dev") })),
    { stage: "looking up the dev text", unit: "n-grams", sizes, disk: { bytes: 4 * counts.length } },
  );
  for (const reader = new SpillReader(found.flat()); !reader.done;) {
    for (let at = FIELDS * reader.read(), field = 0; field < FIELDS; field++)
      counts[at + field] = reader.read();
  }
  return counts;
}

/** Walks one partition, and writes out what it has on the n-grams of the text, from bigrams up. */
export function lookUpInPartition({ dev, levels, order, thresholds, path }: LookUpInput): Spill {
  const { trie } = ngramsOf(loadArrays(dev), order);
  const readers = levels.map((level) => new LevelReader(level));
  return SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    const visit = (n: number, parent: number): void => {
      const ngram = readers[n];
      ngram.next();
      const node = parent === ABSENT ? ABSENT : trie.find(parent, ngram.token);
      if (node !== ABSENT && n > 1) {
        writer.write(node);
        writer.write(ngram.count > thresholds[n] ? ngram.adjusted : 0);
        for (const field of FOLLOWER_FIELDS) writer.write(ngram.followers[field]);
      }
      for (let child = n < order ? ngram.children : 0; child > 0; child--) visit(n + 1, node);
    };
    while (!readers[1].done) visit(1, ROOT);
    return writer.finish();
  });
}

const LOOK_UP: Task<LookUpInput, Spill> = {
  module: "src/lm/train/counting/tune-discounts",
  run: lookUpInPartition,
};
