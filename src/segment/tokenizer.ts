import { Marking } from "../markers/mark.js";
import type { Marker } from "../markers/styles.js";
import { Normalizer } from "../text/normalize.js";
import type { WordRule } from "../text/rewrite.js";
import { Spelling } from "../text/spelling.js";
import { isTag, splitAtSpaces } from "../text/symbols.js";
import { Inventory } from "./inventory.js";
import { type SegmenterModel, segmenterOf } from "./model-file.js";
import type { Segmenter } from "./segmenter.js";

/** Raw words to tokens: normalize, split, mark. */
export class Tokenizer implements WordRule {
  readonly opening: string[];

  private constructor(
    readonly normalizer: Normalizer,
    private readonly segmenter: Segmenter,
    readonly marking: Marking,
    readonly inventory?: Inventory,
  ) {
    this.opening = marking.opening;
  }

  static async of(model: SegmenterModel, marker: Marker): Promise<Tokenizer> {
    const marking = new Marking(marker);
    const inventory = model.inventory && new Inventory(model.inventory, marking, new Spelling(model.profile));
    return new Tokenizer(await Normalizer.of(model.profile), await segmenterOf(model), marking, inventory);
  }

  get changes(): number {
    return this.normalizer.changes;
  }

  /** The morphs of a normalized word. */
  split(word: string): string[] {
    if (isTag(word)) return [word];
    const morphs = this.segmenter.split(word);
    return this.inventory ? this.inventory.restrict(morphs) : morphs;
  }

  tokensOf(text: string): string[] {
    const tokens: string[] = [];
    for (const word of this.normalizer.tokensOf(text)) this.marking.markWord(this.split(word), tokens);
    return tokens;
  }

  tokensOfLine(line: string): string[] {
    const tokens = splitAtSpaces(line).flatMap((word) => this.tokensOf(word));
    return tokens.length ? this.opening.concat(tokens) : tokens;
  }
}
