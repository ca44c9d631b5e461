import { usageError } from "../../base/errors.js";
import { Normalizer } from "../../text/normalize/normalize.js";
import { Spelling } from "../../text/normalize/spelling.js";
import type { WordRule } from "../../text/normalize/word-rule.js";
import { isTag, splitAtSpaces } from "../../text/symbols.js";
import { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import { Inventory } from "../segmenters/inventory.js";
import { memoizeSplits } from "../segmenters/memoized-splits.js";
import { loadMethod, piecesOf } from "../segmenters/methods/index.js";
import type { SegmenterModel } from "../segmenters/model.js";
import { Protector } from "../segmenters/protection.js";
import { SplitSampler } from "../segmenters/sampler.js";
import type { RankedSplit, Segmenter } from "../segmenters/segmenter.js";
import { OwnPieces } from "./own-pieces.js";

/** Ways to split that are for people to read. They may give tokens that a build's model lacks. */
export interface Decoding {
  /** Lets a word have morphs that the model lacks. */
  smoothing?: number;
  /** Whether `rank` will be called. */
  ranks?: boolean;
  /** Writes each morph with what the method knows of it. */
  tags?: boolean;
  /** Draws each split at random. */
  sampling?: { alpha: number; seed: number };
}

/** Raw words to tokens: normalize, split, mark. */
export class Tokenizer implements WordRule {
  readonly opening: string[];
  private readonly segmenter: Segmenter;
  private readonly inventory?: Inventory;
  private readonly protector?: Protector;
  private readonly sampler?: SplitSampler;
  private readonly variants: Map<string, number[]>;

  private constructor(
    private readonly model: SegmenterModel,
    readonly normalizer: Normalizer,
    readonly marking: Marking,
    private readonly spelling: Spelling,
    private readonly free: Segmenter,
    isSlow: boolean,
    private readonly decoding: Decoding,
    private readonly ownPieces?: OwnPieces,
  ) {
    this.sampler = decoding.sampling && new SplitSampler(decoding.sampling.alpha, decoding.sampling.seed);
    this.opening = marking.opening;
    this.inventory = model.inventory && new Inventory(model.inventory, marking, spelling);
    const confined = (!decoding.smoothing && this.inventory?.confine(free)) || free;
    this.segmenter = isSlow ? memoizeSplits(confined) : confined;
    this.protector = model.protection && new Protector(model.protection);
    this.variants = new Map(model.variants);
  }

  static async of(model: SegmenterModel, marker: Marker, decoding: Decoding = {}): Promise<Tokenizer> {
    const method = await loadMethod(model.method);
    const pieces = model.ownPieces && marker === "spm" ? await piecesOf(model) : undefined;
    // Another tool splits between any two characters, whatever the profile takes for a letter.
    const spelling = new Spelling(pieces ? { ...model.profile, splitsClusters: true } : model.profile);
    const { smoothing = 0, ranks, tags } = decoding;
    const segmenter =
      smoothing || ranks
        ? method.loadRanking?.(model.model, spelling, smoothing)
        : method.load(model.model, spelling);
    if (!segmenter)
      throw usageError(
        "unsupported",
        `a ${model.method} segmenter has no 'smoothing' or 'nbest'`,
        "Use a baseline segmenter",
      );
    if (tags && !segmenter.describe)
      throw usageError(
        "unsupported",
        `a ${model.method} segmenter has no tags`,
        "Use flatcat, catmap, statemorph or allomorfessor",
      );
    const tokenizer = new Tokenizer(
      model,
      await Normalizer.of(model.profile),
      new Marking(marker),
      spelling,
      segmenter,
      method.isSlow === true,
      decoding,
      pieces && new OwnPieces(pieces, model.profile),
    );
    if (decoding.sampling && !tokenizer.segmenter.sample) {
      throw usageError(
        "unsupported",
        `this ${model.method} segmenter has no probabilities to 'sample' by`,
        "Use a baseline segmenter, or a unigram model of SentencePiece or Hugging Face",
      );
    }
    return tokenizer;
  }

  get changes(): number {
    return this.normalizer.changes;
  }

  /** The morphs of a normalized word. */
  split(word: string): string[] {
    const kept = this.protectedLength(word);
    if (kept === 0) return this.inUnits(this.segmenter.split(word));
    const rest = word.slice(kept);
    return [
      word.slice(0, kept),
      ...(rest ? (this.inventory?.fallback.split(rest, false, true) ?? this.segmenter.split(rest)) : []),
    ];
  }

  rank(word: string, count: number): RankedSplit[] {
    return this.protectedLength(word)
      ? [{ morphs: this.split(word), probability: 1 }]
      : this.free.rank!(word, count);
  }

  variantsOf(word: string, morphs: string[]): number[] | undefined {
    const variants = this.variants.size ? this.variants.get(word) : undefined;
    return variants?.length === morphs.length ? variants : undefined;
  }

  /** Every token that words of known letters can have, if that is a closed list. */
  units(): string[] | undefined {
    if (this.ownPieces) return this.ownPieces.units;
    const { words = [], stems = [] } = this.model.protection ?? {};
    const others = [...this.variants.keys(), ...words, ...stems].flatMap((word) => this.tokensOf(word));
    return (
      this.inventory && [
        ...new Set([
          ...this.inventory.units(),
          ...others,
          ...stems.map((stem) => this.marking.mark(stem, true, false)),
        ]),
      ]
    );
  }

  tokensOf(text: string): string[] {
    const tokens: string[] = [];
    for (const word of this.normalizer.tokensOf(text)) {
      if (this.ownPieces) {
        for (const piece of this.ownPieces.tokensOf(word, (text) => this.unprotectedMorphs(text)))
          tokens.push(piece);
        continue;
      }
      const morphs = this.protectedLength(word) ? this.split(word) : this.unprotectedMorphs(word);
      this.marking.markWord(morphs, tokens, this.sampler ? undefined : this.variantsOf(word, morphs));
    }
    return tokens;
  }

  tokensOfLine(line: string): string[] {
    const tokens = splitAtSpaces(this.normalizer.phrased(line)).flatMap((word) => this.tokensOf(word));
    return tokens.length ? this.opening.concat(tokens) : tokens;
  }

  private unprotectedMorphs(word: string): string[] {
    const { free, segmenter, sampler } = this;
    const asWritten = this.marking.marker === "spm";
    if (sampler) return this.inUnits(segmenter.sample!(word, sampler, asWritten));
    if (this.decoding.tags) return free.describe!(word);
    return asWritten && segmenter.splitAsWritten
      ? segmenter.splitAsWritten(word)
      : this.inUnits(segmenter.split(word));
  }

  private inUnits(morphs: string[]): string[] {
    const { inventory, model, decoding } = this;
    return inventory && model.profile.spellsByParts && !decoding.smoothing
      ? inventory.byParts(morphs)
      : morphs;
  }

  private protectedLength(word: string): number {
    return isTag(word)
      ? word.length
      : (this.protector?.protectedLength(word, (text) => this.spelling.edges(text)) ?? 0);
  }
}
