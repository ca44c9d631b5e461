/** Makes words look like a recognizer's output, by a language profile. */
import { Normalizer } from "../../text/normalize/normalize.js";
import type { Profile } from "../../text/normalize/profile.js";
import type { TaggedWord, Word } from "./words.js";

export class NormalizedText {
  private constructor(private readonly normalizer: Normalizer) {}

  static async of(profile: Profile): Promise<NormalizedText> {
    return new NormalizedText(await Normalizer.of(profile, { keepsWords: true }));
  }

  wordsOfLine(line: string): Word[] {
    return this.tokensOf(line).map((form) => ({ form }));
  }

  /** Punctuation goes. Where a word becomes several, as a number may, each has its label and is its own lemma. */
  ofTreebank(words: TaggedWord[]): TaggedWord[] {
    return words.flatMap((word) => {
      const parts = this.partsOf(word);
      const lemma = this.spelled(word.lemma);
      return parts.map((part) => ({
        ...part,
        label: word.label,
        lemma: (parts.length === 1 && lemma) || part.form,
      }));
    });
  }

  /**
   * One result for each word as given: the last label of its parts, or `_` if normalizing leaves nothing of it.
   * `tagParts` gets the sentence as `ofTreebank` gives it.
   */
  tag(words: TaggedWord[], tagParts: (parts: TaggedWord[]) => TaggedWord[]): TaggedWord[] {
    const parts = words.map((word) => this.ofTreebank([word]));
    const tagged = tagParts(parts.flat());
    let end = 0;
    return words.map(({ form }, at) => {
      const own = tagged.slice(end, (end += parts[at].length));
      return {
        form,
        lemma: own.map(({ lemma }) => lemma).join(" ") || form,
        label: own.at(-1)?.label ?? "_",
      };
    });
  }

  private partsOf({ form, candidates }: Word): Word[] {
    const spelled = candidates?.map(({ lemma, label }) => ({ lemma: this.spelled(lemma), label }));
    return this.tokensOf(form).map((part) => ({ form: part, candidates: spelled }));
  }

  private spelled(lemma: string): string {
    return this.tokensOf(lemma).join("");
  }

  private tokensOf(text: string): string[] {
    return this.normalizer.wordsOfLine(text);
  }
}
