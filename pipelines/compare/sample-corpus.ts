import { inputError } from "../../src/base/errors.js";
import { bytesOfLines, linesOf } from "../../src/system/io/lines.js";
import { writeOutput } from "../../src/system/io/output.js";
import type { Workspace } from "../../src/system/workspace/workspace.js";
import { type Corpus, type CorpusOptions, openCorpus } from "../../src/text/corpus/stream.js";
import type { Profile } from "../../src/text/normalize/profile.js";

/** Lines are taken in runs. A line's neighbours share its names and phrases, so lone lines would be too easy to predict. */
const LONGEST_RUN = 100;
const DEV_SHARE = 0.04;
const MOST_DEV_LINES = 8000;
const LEAST_LINES = 10;

export interface CorpusParts {
  train: Corpus;
  dev: Corpus;
  test?: Corpus;
}

/** Copies texts to scratch, where they can be read again. Thins the corpus to `sample` lines, and holds some out if there is no `dev`. */
export async function sampleCorpus(
  corpus: Corpus,
  workspace: Workspace,
  profile: Profile,
  settings: CorpusOptions & { sample?: number; dev?: string; test?: string },
): Promise<CorpusParts> {
  const { signal, onProgress, sample = Infinity } = settings;
  const copy = async (text: Corpus, keeps: (line: number) => boolean = () => true): Promise<Corpus> => {
    const path = workspace.path("sample");
    let line = 0;
    await writeOutput(
      path,
      text.stream("reading", (block) => bytesOfLines(linesOf(block).filter(() => keeps(line++)))),
      signal,
    );
    return openCorpus(path, undefined, { signal, onProgress, format: "text" });
  };
  const given = async (path?: string): Promise<Corpus | undefined> =>
    path === undefined ? undefined : copy(await openCorpus(path, profile, { ...settings, dedupe: false }));
  const [dev, test, all] = [await given(settings.dev), await given(settings.test), await copy(corpus)];

  const { lines } = corpus.counts;
  if (!dev && lines < LEAST_LINES)
    throw inputError(
      "too-little-data",
      `${lines} lines are too few to hold any out`,
      "Give more text, 'splitSentences' or 'dev'",
    );
  const devLines = dev ? 0 : Math.min(Math.ceil(DEV_SHARE * lines), MOST_DEV_LINES);
  const run = Math.min(Math.ceil(Math.min(devLines || Infinity, sample) / 20), LONGEST_RUN);
  /** Whether the run of `line` is among an evenly spread `share` of the runs. */
  const isAmong = (line: number, share: number, phase: number): boolean =>
    (Math.floor(line / run) * share + phase) % 1 >= 1 - share;
  const isHeld = (line: number): boolean => devLines > 0 && isAmong(line, devLines / lines, 0.5);
  return {
    train: await copy(
      all,
      (line) => !isHeld(line) && isAmong(line, Math.min(sample / (lines - devLines), 1), 0.25),
    ),
    dev: dev ?? (await copy(all, isHeld)),
    test,
  };
}
