/** The best model of a size from several corpora: for a domain, or by given weights. */
import { normalized, sum } from "../../../base/math/arrays.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { fitToColumns, logLikelihoodOf } from "../../model/mix-weights.js";
import type { HeldOut } from "../../model/vocabulary.js";
import type { CorpusShard, EncodedCorpus } from "../counting/encoded-corpus.js";
import { holdOut } from "../counting/held-out.js";
import { tokensIn, withShards } from "../counting/subset.js";
import type { GrowingGoal, GrownModel } from "../varigram/index.js";
import { checkGoal, growPart, mixParts, type Part } from "./mixture.js";
import { Ranking } from "./rank.js";

/** Each selection has this many times the tokens of the one before, starting from the domain's own. */
const WIDENING = 4;
/** A wider selection is tried only while the last one got most of the weight. After that it gains nothing. */
const LEAST_WEIGHT_TO_WIDEN = 0.5;
/** The domain's own text is scarce, so little of it is held out. */
const DOMAIN_SPACING = 20;
/** With many weighted corpora, their parts together are no larger than this many usual ones. */
const MOST_PARTS = 3;

export interface Sources {
  /** All of the text, for its units. */
  corpus: EncodedCorpus;
  /** The shards of each general corpus. */
  general: CorpusShard[][];
  domain?: CorpusShard[];
  /** One for each general corpus. They take the place of choosing sentences. */
  weights?: number[];
}

/** What one corpus gave. */
export interface Contribution {
  tokens: number;
  /** How many of them are in the model's text. */
  usedTokens: number;
  /** Its share of the mix. A part's weight is shared among its corpora by their tokens. */
  weight: number;
}

export interface MixedModel extends GrownModel {
  /** The domain's first, if there is one. */
  contributions: Contribution[];
}

/** A part, and how many tokens it has of each corpus. */
type Sourced = Part & { tokens: number[] };

export async function growMixture(
  workspace: Workspace,
  sources: Sources,
  givenDev: HeldOut | undefined,
  goal: GrowingGoal,
): Promise<MixedModel> {
  const { corpus, general, domain } = sources;
  checkGoal(workspace, corpus, goal);
  const own = domain && withShards(corpus, domain);
  const { rest, dev } =
    own && !givenDev ? await holdOut(workspace, own, DOMAIN_SPACING) : { rest: own, dev: givenDev };
  const { parts, weights } = sources.weights
    ? await byWeights(workspace, sources, rest, dev, goal)
    : await bySelection(workspace, sources, rest!, dev!, goal);

  const contributions = [...(domain ? [domain] : []), ...general].map((shards, at) => ({
    tokens: tokensIn(shards),
    usedTokens: Math.max(0, ...parts.map(({ tokens }) => tokens[at])),
    weight: sum(parts.map(({ tokens }, part) => (weights[part] * tokens[at]) / sum(tokens))),
  }));
  const { discounts } = parts[weights.indexOf(Math.max(...weights))];
  return { model: await mixParts(workspace, parts, weights, goal), discounts, contributions };
}

/**
 * One part is of the domain alone. Each of the others adds a wider selection of the general text to it, so a sentence
 * counts the more, the more it is like the domain.
 */
async function bySelection(
  workspace: Workspace,
  { corpus, general }: Sources,
  domain: EncodedCorpus,
  dev: HeldOut,
  goal: GrowingGoal,
): Promise<{ parts: Sourced[]; weights: number[] }> {
  const all = withShards(corpus, general.flat());
  const ranking = await Ranking.of(workspace, all, domain);
  const partOf = async (chosen: CorpusShard[]): Promise<Sourced> => {
    const text = withShards(corpus, [...domain.shards, ...chosen]);
    const left = [...chosen];
    const tokens = [domain.tokens, ...general.map(({ length }) => tokensIn(left.splice(0, length)))];
    return { ...(await growPart(workspace, text, dev, goal)), tokens };
  };
  const mixOf = (parts: Sourced[]): { parts: Sourced[]; weights: number[]; cost: number } => {
    const columns = parts.map(({ probabilities }) => probabilities);
    const weights = fitToColumns(columns);
    return { parts, weights, cost: -logLikelihoodOf(columns, weights) };
  };
  const own = await partOf([]);
  let best = mixOf([own]);
  for (let tokens = WIDENING * domain.tokens, isAll = false; !isAll; tokens *= WIDENING) {
    // A selection of over half would cost nearly as much as all of the text, which might then follow.
    isAll = 2 * tokens > all.tokens || dev.length === 0;
    const wider = await partOf(isAll ? all.shards : await ranking.best(tokens));
    // The narrowest selections lose their use as wider ones come, and would only take memory.
    const next = mixOf([own, ...best.parts.slice(1).slice(2 - MOST_PARTS), wider]);
    if (best.parts.length > 1 && next.cost > best.cost) break;
    best = next;
    // Beside the domain's own text, the first selection is too small to judge by.
    if (best.parts.length > 2 && best.weights.at(-1)! < LEAST_WEIGHT_TO_WIDEN) break;
  }
  return best;
}

/** Each general corpus is a part with its given share. The domain's weight beside them is fitted. */
async function byWeights(
  workspace: Workspace,
  { corpus, general, weights: given }: Sources,
  domain: EncodedCorpus | undefined,
  dev: HeldOut | undefined,
  goal: GrowingGoal,
): Promise<{ parts: Sourced[]; weights: number[] }> {
  const first = domain ? 1 : 0;
  const partOf = async (text: EncodedCorpus, place: number, share: number): Promise<Sourced> => {
    const { rest, dev: own } = dev ? { rest: text, dev } : await holdOut(workspace, text);
    const tokens = Array<number>(first + general.length)
      .fill(0)
      .with(place, rest.tokens);
    return { ...(await growPart(workspace, rest, own, goal, share)), tokens };
  };
  const parts: Sourced[] = [];
  const shares = normalized(given!);
  for (const [at, shards] of general.entries())
    if (shares[at] > 0)
      parts.push(
        await partOf(withShards(corpus, shards), first + at, Math.min((MOST_PARTS - first) * shares[at], 1)),
      );
  const weights = shares.filter((share) => share > 0);
  if (!domain) return { parts, weights };

  const own = await partOf(domain, 0, 1);
  const together = own.probabilities.map((_, token) =>
    sum(parts.map((part, at) => weights[at] * part.probabilities[token])),
  );
  const [ownWeight, rest] = fitToColumns([own.probabilities, together]);
  return { parts: [own, ...parts], weights: [ownWeight, ...weights.map((weight) => rest * weight)] };
}
