import type { Spelling } from "../../../../text/normalize/spelling.js";
import type { Segmenter } from "../../segmenter.js";
import { isForcedCut } from "../../training/spelled-words.js";
import { CATEGORIES, NON_MORPHEME, STEM, hmmOf } from "../flatcat/categories.js";
import { HmmSegmenter } from "../hmm.js";
import type { CatmapModel, PartsRow } from "./model.js";

const NONE = CATEGORIES[NON_MORPHEME];

interface Tree {
  morph: string;
  category: string;
  parts?: Tree[];
}

/** Finds a word's likeliest entries, and opens each for as long as no non-morpheme would appear. */
export class TreeSegmenter implements Segmenter {
  private readonly hmm: HmmSegmenter;
  private readonly parts: Map<string, PartsRow>;
  private readonly forceSplit: string[];

  constructor(model: CatmapModel, spelling: Spelling) {
    this.hmm = new HmmSegmenter(hmmOf(model), spelling);
    // A build may adopt the model under a profile with other letters, and no cut may enter a letter.
    const opens = ([morph, first, firstCategory, , secondCategory]: PartsRow): boolean =>
      firstCategory !== NONE && secondCategory !== NONE && spelling.edges(morph).includes(first.length);
    this.parts = new Map(model.parts.filter(opens).map((row) => [row[0], row]));
    this.forceSplit = [...model.forceSplit];
  }

  split(word: string): string[] {
    return this.treesOf(word).flatMap(leavesOf);
  }

  /** The morphs, with brackets around each entry that opens: `talo/STM [i/SUF ssa/SUF]/SUF`. */
  describe(word: string): string[] {
    return this.treesOf(word).flatMap(bracketed);
  }

  /** Non-morphemes in a row merge, and are called a stem. An unknown letter is one. */
  private treesOf(word: string): Tree[] {
    const trees: Tree[] = [];
    let loose: Tree | undefined;
    for (const { morph, index, state } of this.hmm.decode(word)) {
      const tree = this.treeOf(morph, index < 0 ? NONE : CATEGORIES[state]);
      const isLoose = tree.category === NONE && !tree.parts;
      if (tree.category === NONE) tree.category = CATEGORIES[STEM];
      if (isLoose && loose && !isForcedCut(loose.morph, morph, this.forceSplit)) loose.morph += morph;
      else {
        trees.push(tree);
        loose = isLoose ? tree : undefined;
      }
    }
    return trees;
  }

  private treeOf(morph: string, category: string): Tree {
    const row = this.parts.get(morph);
    return { morph, category, parts: row && [this.treeOf(row[1], row[2]), this.treeOf(row[3], row[4])] };
  }
}

function leavesOf({ morph, parts }: Tree): string[] {
  return parts ? parts.flatMap(leavesOf) : [morph];
}

function bracketed({ morph, category, parts }: Tree): string[] {
  if (!parts) return [`${morph}/${category}`];
  const leaves = parts.flatMap(bracketed);
  leaves[0] = `[${leaves[0]}`;
  leaves[leaves.length - 1] += `]/${category}`;
  return leaves;
}
