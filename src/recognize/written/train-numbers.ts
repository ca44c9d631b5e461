/** Learns how a corpus writes its numbers. */
import { type Control, Meter } from "../../base/control.js";
import { range } from "../../base/math/arrays.js";
import { Random } from "../../base/math/random.js";
import type { Normalizer } from "../../text/normalize/normalize.js";
import type { NumberParser } from "../../text/speech/number-parser.js";
import type { Speech } from "../../text/speech/schema.js";
import type { WrittenModel } from "./model.js";
import { digitFeatures, learnRanking, rankCandidates } from "./number-features.js";
import { fillPattern, numbersOf } from "./number-patterns.js";
import { type ReadLine, readLine } from "./written-numbers.js";

const LINES_BETWEEN_PAUSES = 500;

export class NumberTrainer {
  constructor(
    private readonly model: WrittenModel,
    private readonly normalizer: Normalizer,
    private readonly parser: NumberParser,
  ) {}

  /** Even a corpus with few numbers then has the usual patterns, as the profile reads them. */
  learnUsualForms(): void {
    const lines = usualForms(this.model.profile.speech!).flatMap((form) => this.read(form) ?? []);
    for (const line of lines) this.addPatterns(line);
    for (const line of [...lines, ...lines, ...lines]) this.learn(line, false);
  }

  async learnFrom(lines: string[], passes: number, control: Control): Promise<void> {
    const meter = new Meter(control, "learning numbers", "lines", (1 + passes) * lines.length);
    const random = new Random(1);
    for (const pass of range(1 + passes))
      for (const [at, text] of random.shuffle(lines).entries()) {
        const line = pass > 0 || /\d/.test(text) ? this.read(text) : undefined;
        if (line && pass === 0) this.addPatterns(line);
        else if (line) this.learn(line, true);
        if ((at + 1) % LINES_BETWEEN_PAUSES === 0) await meter.pause(LINES_BETWEEN_PAUSES);
      }
  }

  private read(text: string): ReadLine | undefined {
    return readLine(text, this.normalizer, this.parser);
  }

  /** A sign that is not said, as in `25*` or the last of `25 °C`, must not be made up. */
  private addPatterns({ items, written }: ReadLine): void {
    const aloud = (text: string): string => this.normalizer.wordsOfLine(text).join(" ");
    for (const candidate of written) {
      const text = fillPattern(candidate.written, numbersOf(items, candidate));
      const shorter = [text.replace(/^\D/, ""), text.replace(/[^\d.]$/, "")].filter((one) => one !== text);
      if (shorter.every((one) => aloud(one) !== aloud(text)))
        this.model.patterns.add([candidate.spoken, candidate.written]);
    }
  }

  private learn({ items, changed, written }: ReadLine, showsStyle: boolean): void {
    const { patterns, classifiers } = this.model;
    for (let at = 0, from = 0; at < items.length; at = Math.max(at + 1, from)) {
      const candidates = items[at].number ? patterns.candidatesAt(items, at, from) : [];
      const right = written.find(({ first, end }) => first <= at && at < end);
      if (candidates.length === 0 || (changed.has(at) && !right)) continue;
      const [best = candidates[0]] = rankCandidates(items, candidates, classifiers.patterns);
      if (showsStyle) {
        const [features, prior] = digitFeatures(items, best);
        classifiers.digits.learn(features, +changed.has(at), prior);
      }
      if (right) learnRanking(items, candidates, right, classifiers.patterns);
      from = (right ?? best).end;
    }
  }
}

function usualForms({ numbers: locale, tables }: Speech): string[] {
  const inLocale = (value: number): string => value.toLocaleString(locale).replace(/\s/g, " ");
  // The long form shows the word that comes before a time, without which two numbers in a row are no time.
  const dates = range(12).flatMap((month) => {
    const date = new Date(Date.UTC(2015, month, 25, 8 + month, 5 * month));
    const long = { dateStyle: "long", timeStyle: "short", hourCycle: "h23", timeZone: "UTC" } as const;
    const pair = `${8 + month} ${5 * month + 10}`;
    return [date.toLocaleDateString(locale, { timeZone: "UTC" }), date.toLocaleString(locale, long), pair];
  });
  const percent = (value: number): string =>
    value.toLocaleString(locale, { style: "percent", maximumFractionDigits: 2 }).replace(/\s/g, " ");
  const endings = Object.keys(tables.endings ?? {}).map((ending) => `25:${ending}`);
  return [
    ...["25", "7", "125", "2015", "25. aa", "25–35", "2015–2016", "25/2015"],
    ...[2.5, 2.75, 2.05, 25_000, 125_500, 2_500_300].map(inLocale),
    ...[0.25, 0.025].map(percent),
    ...dates,
    ...endings,
  ];
}
