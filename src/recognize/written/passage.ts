/** Some words, and the features by which their marks and capitals are chosen, from left to right. */
import { withRoom } from "../../base/math/arrays.js";
import { hashOf } from "../../text/hashed-word.js";
import { Features } from "./classifier.js";
import { Mark } from "./model.js";

/** A word's hashes. Its class is the word if that is short, as function words are, and otherwise its ending. */
const enum Trait {
  Word,
  Class,
  Start,
  End2,
  End3,
  End4,
  Count,
}
const LONGEST_OWN_CLASS = 6;
/** How many words are seen on each side of a gap. */
const REACH = 4;
/** The lengths of the starts of a word by which an inflected name is known. */
const STEMS = [3, 4, 5, 6, 7, 8, 10, 12];
const LENGTH_BANDS = [0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7];

/** F1 is highest where a mark is put at odds of less than one (Lipton, Elkan and Narayanaswamy 2014). */
const FAVOUR = { comma: 1.4, end: 1.4 };
/** What a pause adds to the log odds of a comma and of an end, for each second of it between these two. */
const PAUSE = { least: 0.15, most: 1, comma: 3, end: 5 };

export class Passage {
  private words: readonly string[] = [];
  private traits = new Int32Array(1024);
  private readonly features = new Features();
  /** The word at hand. */
  private at = 0;
  private clauseStart = 0;
  private sentenceStart = 0;
  /** How near the gap before came to a mark. */
  private lastOdds = 0;

  /** `words` are in lower case. */
  open(words: readonly string[]): void {
    const size = Trait.Count * (words.length + 2 * REACH);
    const traits = (this.traits = withRoom(this.traits, size).fill(0, 0, size));
    words.forEach((word, at) => {
      const row = Trait.Count * (at + REACH);
      traits[row + Trait.Word] = hashOf(word, 1);
      traits[row + Trait.Start] = hashOf(word.slice(0, 4), 1);
      traits[row + Trait.End2] = hashOf(word.slice(-2), 1);
      traits[row + Trait.End3] = hashOf(word.slice(-3), 1);
      traits[row + Trait.End4] = hashOf(word.slice(-4), 1);
      traits[row + Trait.Class] = word.length > LONGEST_OWN_CLASS ? ~traits[row + Trait.End3] : traits[row];
    });
    this.words = words;
    this.clauseStart = this.sentenceStart = this.lastOdds = 0;
  }

  /** For the gap after a word. They depend on the marks that were chosen before it, in training too. */
  gapAfter(at: number): Features {
    const { word, kind, start, end2, end3, end4 } = this;
    const features = this.featuresAt(at);
    features.addWide(0);
    for (let offset = -1; offset <= 2; offset++) {
      features.addWide(word(offset));
      features.addWide(end4(offset));
      features.addWide(word(offset), word(offset + 1));
      features.addWide(kind(offset - 1), kind(offset), kind(offset + 1));
    }
    features.addWide(word(3));
    features.addWide(start(0));
    features.addWide(start(1));
    features.addWide(start(0), start(1));
    features.addWide(end3(0), word(1));
    features.addWide(word(0), end3(1));
    features.addWide(end2(0), end2(1));
    features.addWide(kind(-1), end2(0));
    features.addWide(kind(1), end2(2));
    for (let offset = 1 - REACH; offset <= REACH; offset++) {
      features.addDeep(kind(offset));
      features.addDeep(end2(offset));
    }
    for (let offset = 0; offset <= 2; offset++) features.addDeep(start(offset));
    features.addDeep(end4(0));
    features.addDeep(end4(1));

    const [clause, sentence] = [this.clauseStart - at, this.sentenceStart - at];
    const isFirstClause = +(clause === sentence);
    features.addDeep(kind(clause));
    features.addDeep(2 * bandOf(-clause) + isFirstClause);
    features.addDeep(kind(sentence));
    features.addDeep(bandOf(-sentence));
    features.addDeep(this.lastOdds);
    features.addWide(this.lastOdds);
    features.addWide(kind(clause), bandOf(-clause));
    features.addWide(kind(clause), kind(1));
    features.addWide(kind(clause), end2(1));
    features.addWide(word(clause), clause < 0 ? kind(clause + 1) : 0, isFirstClause);
    return features;
  }

  /** The mark for the latest gap, from the probabilities of its classes. A `pause` is in seconds. */
  choose(probabilities: Float64Array, pause = 0, given?: Mark): Mark {
    const heard = Math.max(Math.min(pause, PAUSE.most) - PAUSE.least, 0);
    const comma = probabilities[Mark.Comma] * FAVOUR.comma * (heard ? Math.exp(PAUSE.comma * heard) : 1);
    const end = probabilities[Mark.Stop] * FAVOUR.end * (heard ? Math.exp(PAUSE.end * heard) : 1);
    const best =
      Math.max(comma, end) <= probabilities[Mark.None] ? Mark.None : comma > end ? Mark.Comma : Mark.Stop;
    const mark = given ?? best;
    if (mark !== Mark.None) this.clauseStart = this.at + 1;
    if (mark >= Mark.Stop) this.sentenceStart = this.at + 1;
    this.lastOdds = 5 * Math.floor(5 * probabilities[Mark.Comma]) + Math.floor(5 * probabilities[Mark.Stop]);
    return mark;
  }

  /** For whether the sentence that ends with the word `last` is a question. */
  sentence(marks: ArrayLike<Mark>, last: number): Features {
    const { word, kind, start, end2, end3 } = this;
    const features = this.featuresAt(last);
    let [first, clause] = [0, 0];
    for (; last + first > 0 && marks[last + first - 1] < Mark.Stop; first--)
      if (clause === first && marks[last + first - 1] === Mark.None) clause--;
    features.addWide(bandOf(-first));
    for (const opening of [first, clause]) {
      const second = Math.min(opening + 1, 0);
      features.addWide(word(opening), word(second));
      features.addWide(kind(opening), end2(second));
      for (const offset of [opening, second])
        for (const trait of [word, start, end2, end3]) features.addWide(trait(offset));
    }
    features.addWide(kind(Math.min(first + 2, 0)));
    for (const offset of [Math.max(first, -1), 0])
      for (const trait of [word, start, end3]) features.addWide(trait(offset));
    return features;
  }

  /** For whether a word inside a sentence has a capital. */
  capital(at: number, followsCapital: boolean): Features {
    const { word, start, end3, end4 } = this;
    const [features, text] = [this.featuresAt(at), this.words[at]];
    features.addWide(+followsCapital);
    features.addWide(word(0));
    features.addWide(end4(0));
    features.addWide(end3(0), +followsCapital);
    features.addWide(word(-1));
    features.addWide(word(1));
    features.addWide(word(-1), start(0));
    features.addWide(start(0), start(1));
    features.addWide(start(-1), +followsCapital);
    for (let stem = 0, hash = 1, length = 0; stem < STEMS.length && STEMS[stem] <= text.length; stem++) {
      hash = hashOf(text.slice(length, (length = STEMS[stem])), hash);
      features.addWide(hash);
    }
    return features;
  }

  private featuresAt(at: number): Features {
    this.at = at;
    this.features.clear();
    return this.features;
  }

  private reader(trait: Trait): (offset: number) => number {
    return (offset) => this.traits[Trait.Count * (this.at + REACH + offset) + trait];
  }

  private readonly word = this.reader(Trait.Word);
  private readonly kind = this.reader(Trait.Class);
  private readonly start = this.reader(Trait.Start);
  private readonly end2 = this.reader(Trait.End2);
  private readonly end3 = this.reader(Trait.End3);
  private readonly end4 = this.reader(Trait.End4);
}

function bandOf(length: number): number {
  return LENGTH_BANDS[length] ?? 8;
}
