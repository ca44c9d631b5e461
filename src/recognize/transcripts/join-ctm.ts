import { type Diagnostic, note, type Place } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import type { JoinedWord } from "../../morphs/markers/join.js";
import { isFiller, isSilent } from "../../morphs/markers/roles.js";
import { type CtmRow, parseCtm, sharesOfTime } from "./ctm.js";
import { isScore, isTranscriptComment } from "./lines.js";

/** The rows of an utterance may lie among others within this many. */
const BATCH_ROWS = 20_000;

interface PlacedRow {
  row: CtmRow;
  start: number;
  /** Its place among the rows and comments, which the output keeps. */
  position: number;
}

/** Cuts a CTM into batches between its utterances. Each method returns the batch that it finished, if any. */
export class CtmBatcher {
  scatteredNote?: Diagnostic;
  private batch = new CtmBatch();
  private readonly finishedIds = new Set<string>();

  add(text: string, place: Required<Place>): CtmBatch | undefined {
    if (text.trim() === "") return undefined;
    if (isTranscriptComment(text)) return void this.batch.addComment(text);
    const row = parseCtm(text, place);
    const isNew = !this.batch.utterances.has(row.id);
    const finished = isNew && this.batch.size >= BATCH_ROWS ? this.close() : undefined;
    if (isNew && this.finishedIds.has(row.id))
      this.scatteredNote ??= note(
        "transcript-doubt",
        `${place.file}:${place.line}: the rows of ${quote(row.id)} lie far apart, so each part is taken by itself`,
        'Sort the file first, with "sort -s -k1,1"',
        place,
      );
    this.batch.add(row);
    return finished;
  }

  endFile(): CtmBatch | undefined {
    const finished = this.batch.size > 0 ? this.close() : undefined;
    this.finishedIds.clear();
    return finished;
  }

  private close(): CtmBatch {
    const { batch } = this;
    this.batch = new CtmBatch();
    // A copy, since a slice of a block's text would keep all of that in memory.
    for (const id of batch.utterances.keys()) this.finishedIds.add(Buffer.from(id).toString());
    return batch;
  }
}

/** Rows of a CTM, gathered by utterance and channel. */
export class CtmBatch {
  size = 0;
  readonly utterances = new Map<string, Map<string, PlacedRow[]>>();
  private readonly comments: [position: number, line: string][] = [];

  addComment(text: string): void {
    this.comments.push([this.size++, text]);
  }

  add(row: CtmRow): void {
    const channels = entryOf(this.utterances, row.id, () => new Map());
    const rows = entryOf(channels, row.channel, () => []);
    rows.push({ row, start: Number(row.start), position: this.size++ });
  }

  /** Those of each channel of each utterance. */
  rows(): CtmRow[][] {
    return this.channels().map((rows) => rows.map(({ row }) => row));
  }

  sentences(): string[][] {
    return this.rows().map((rows) => rows.map(({ token }) => token));
  }

  joined(join: (tokens: string[], rows: CtmRow[]) => JoinedWord[]): string[] {
    const lines = [...this.comments];
    for (const placed of this.channels()) {
      const rows = placed.map(({ row }) => row);
      for (const { text, first, last } of join(
        rows.map(({ token }) => token),
        rows,
      ))
        for (const line of wordRows(text, rows.slice(first, last + 1)))
          lines.push([placed[first].position, line]);
    }
    return lines.sort((a, b) => a[0] - b[0]).map(([, line]) => line);
  }

  private channels(): PlacedRow[][] {
    return [...this.utterances.values()].flatMap((channels) =>
      [...channels.values()].map((rows) => rows.sort((a, b) => a.start - b.start)),
    );
  }
}

/**
 * A word runs from the start of its first morph to the end of its last. It is right only if all its morphs are, so
 * its confidence is the lowest of theirs. Further columns are those of its first morph.
 */
function wordRows(text: string, morphs: CtmRow[]): string[] {
  const [{ id, channel, start, more, separator }, last] = [morphs[0], morphs[morphs.length - 1]];
  const decimals = Math.max(decimalsOf(start), decimalsOf(last.start), decimalsOf(last.duration));
  const duration = Math.max(Number(last.start) + Number(last.duration) - Number(start), 0);
  let lowest = morphs[0].confidence;
  for (let at = 1; at < morphs.length; at++) {
    const { token, confidence } = morphs[at];
    if (isSilent(token) || isFiller(token) || !isScore(confidence)) continue;
    if (!(Number(lowest) <= Number(confidence))) lowest = confidence;
  }
  const fixed = (seconds: number): string => seconds.toFixed(Math.min(decimals, 9));
  return sharesOfTime(text, Number(start), duration).map(([part, from, length], at) => {
    const row = [id, channel, at === 0 ? start : fixed(from), fixed(length), part];
    return (lowest === undefined ? row : row.concat(lowest, more)).join(separator);
  });
}

/** `1e-2` has two. */
function decimalsOf(time: string): number {
  const [, fraction = "", exponent = 0] = /^[^.e]*(?:\.(\d*))?(?:e(.+))?$/i.exec(time)!;
  return Math.max(fraction.length - Number(exponent), 0);
}
