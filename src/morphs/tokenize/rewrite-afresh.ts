import { bytesOfLines, linesOf } from "../../system/io/lines.js";
import type { Corpus } from "../../text/corpus/stream.js";
import { emptyChangeHistogram } from "../../text/normalize/normalize.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { type RuleSpec, ruleOf } from "./rule-spec.js";

/** For a rule that draws at random: works out every word anew, in the order of the text, so the seed decides all. */
export class FreshRewriter {
  readonly changes = emptyChangeHistogram();

  constructor(
    private readonly spec: RuleSpec,
    private readonly hasIds: boolean,
  ) {}

  async *rewrite(corpus: Corpus, activity: string): AsyncGenerator<Buffer> {
    const rule = await ruleOf(this.spec);
    const tokensOf = (word: string): string[] => {
      const tokens = rule.tokensOf(word);
      this.changes[rule.changes]++;
      return tokens;
    };
    const rewriteLine = (line: string): string => {
      const words = splitAtSpaces(line);
      const id = words.splice(0, +this.hasIds);
      const tokens = words.flatMap(tokensOf);
      return id.concat(tokens.length + id.length > 0 ? rule.opening : [], tokens).join(" ");
    };
    yield* corpus.stream(activity, (block) => bytesOfLines(linesOf(block).map(rewriteLine)));
  }
}
