import type { Place } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";
import type { Spelling } from "../../../text/normalize/spelling.js";
import { CATEGORIES, type FlatcatModel } from "../methods/flatcat/categories.js";
import { AnalysedCorpus } from "../methods/flatcat/corpus.js";
import { rounded } from "../methods/flatcat/stored.js";
import { type NumberedWord, type SegmentedWord, parseSegmentations } from "./morfessor.js";
import { linesOfModel } from "./text.js";

const TAG = new RegExp(`/(${CATEGORIES.join("|")})$`);
const DEFAULT_PERPLEXITY_THRESHOLD = 100;
const TAR = { block: 512, sizeAt: 124, sizeEnd: 136 };

/** Whether these are FlatCat's analyses. A few without tags are a fault, lest the others' tags be taken for letters. */
export function isTagged(words: NumberedWord[], { file }: Place): boolean {
  const untagged = words.filter(({ morphs }) => !morphs.every((morph) => TAG.test(morph)));
  if (2 * untagged.length > words.length) return false;
  if (untagged.length === 0) return true;
  throw inputError(
    "malformed-line",
    "a morph of this FlatCat analysis has no tag",
    'Write "count morph/STM + morph/SUF"',
    {
      file,
      line: untagged[0].line,
    },
  );
}

export async function modelOfArchive(
  bytes: Buffer,
  spelling: Spelling,
  file: string,
  encoding?: string,
): Promise<FlatcatModel> {
  const members = await membersOf(bytes, file);
  const linesOf = (name: string): Promise<string[]> =>
    linesOfModel(members.get(name) ?? Buffer.alloc(0), `${file}/${name}`, encoding);
  const place = { file: `${file}/analysis` };
  const words = parseSegmentations(await linesOf("analysis"), place);
  if (words.length === 0 || !isTagged(words, place))
    throw inputError(
      "wrong-kind",
      "the archive has no tagged analysis",
      "Give one that flatcat-train wrote",
      { file },
    );
  const params = (await linesOf("params")).map((line) => line.split(":\t") as [string, string]);
  return modelOfTagged(words, spelling, new Map(params));
}

async function membersOf(archive: Buffer, file: string): Promise<Map<string, Buffer>> {
  const { parseTar } = await import("nanotar");
  const damaged = inputError("damaged-file", "the archive is cut off or damaged", "Get a whole copy", {
    file,
  });
  // nanotar trusts the sizes, and a negative one sends it round in circles. A whole archive ends in a block of zeros.
  for (let at = 0; archive[at] !== 0;) {
    const size = /^ *([0-7]+)/.exec(archive.toString("latin1", at + TAR.sizeAt, at + TAR.sizeEnd))?.[1];
    if (size === undefined) throw damaged;
    at += TAR.block * (1 + Math.ceil(parseInt(size, 8) / TAR.block));
  }
  try {
    // A copy, since it reads the whole of the memory that a small buffer shares with others.
    const members = parseTar(new Uint8Array(archive));
    return new Map(members.map(({ name, data }) => [name.replace(/^\.\//, ""), Buffer.from(data ?? [])]));
  } catch {
    throw damaged;
  }
}

export function modelOfTagged(
  words: SegmentedWord[],
  spelling: Spelling,
  params = new Map<string, string>(),
): FlatcatModel {
  const number = (key: string): number | undefined =>
    Number.isFinite(Number(params.get(key))) ? Number(params.get(key)) : undefined;
  const corpus = new AnalysedCorpus(spelling, {
    perplexityThreshold: number("perplexity-threshold") ?? DEFAULT_PERPLEXITY_THRESHOLD,
    perplexitySlope: number("perplexity-slope"),
    prefixThreshold: number("pre-perplexity-threshold"),
    prefixSlope: number("pre-perplexity-slope"),
    lengthThreshold: number("length-threshold"),
    lengthSlope: number("length-slope"),
    leastNeighbour: number("min-perplexity-length"),
  });
  corpus.words = words.map(({ morphs, count }) =>
    corpus.analysisOf(
      morphs.map((morph) => morph.replace(TAG, "")),
      count,
      morphs.map((morph) => CATEGORIES.indexOf(TAG.exec(morph)![1])),
    ),
  );
  return rounded(corpus.estimate());
}
