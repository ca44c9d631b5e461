import { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import { Normalizer } from "../text/normalize.js";
import type { WordRule } from "../text/word-rule.js";
import { Spelling } from "../text/spelling.js";
import { isTag, splitAtSpaces } from "../text/symbols.js";
import { Inventory } from "./inventory.js";
import { segmenterOf } from "./methods.js";
import type { SegmenterModel } from "./model-file.js";
import type { Segmenter } from "./segmenter.js";

/** Raw words to tokens: normalize, split, mark. */
export class Tokenizer implements WordRule {
  readonly opening: string[];

  private constructor(
    readonly normalizer: Normalizer,
    private readonly segmenter: Segmenter,
    readonly marking: Marking,
    private readonly variants: Map<string, number[]>,
    private readonly inventory?: Inventory,
  ) {
    this.opening = marking.opening;
  }

  static async of(model: SegmenterModel, marker: Marker): Promise<Tokenizer> {
    const marking = new Marking(marker);
    const inventory = model.inventory && new Inventory(model.inventory, marking);
    const free = await segmenterOf(model);
    const segmenter = inventory?.confine(free, new Spelling(model.profile)) ?? free;
    return new Tokenizer(
      await Normalizer.of(model.profile),
      segmenter,
      marking,
      new Map(model.variants),
      inventory,
    );
  }

  get changes(): number {
    return this.normalizer.changes;
  }

  /** The morphs of a normalized word. */
  split(word: string): string[] {
    return isTag(word) ? [word] : this.segmenter.split(word);
  }

  variantsOf(word: string, morphs: string[]): number[] | undefined {
    const variants = this.variants.size ? this.variants.get(word) : undefined;
    return variants?.length === morphs.length ? variants : undefined;
  }

  /** Every token that words of known letters can have, if that is a closed list. */
  units(): string[] | undefined {
    const tagged = [...this.variants.keys()].flatMap((word) => this.tokensOf(word));
    return this.inventory && [...new Set([...this.inventory.units(), ...tagged])];
  }

  tokensOf(text: string): string[] {
    const tokens: string[] = [];
    for (const word of this.normalizer.tokensOf(text)) {
      const morphs = this.split(word);
      this.marking.markWord(morphs, tokens, this.variantsOf(word, morphs));
    }
    return tokens;
  }

  tokensOfLine(line: string): string[] {
    const tokens = splitAtSpaces(line).flatMap((word) => this.tokensOf(word));
    return tokens.length ? this.opening.concat(tokens) : tokens;
  }
}
