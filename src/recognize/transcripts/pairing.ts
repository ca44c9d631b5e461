/** Finds, for each utterance of a reference, what the recognizer heard there. */
import type { Control } from "../../base/control.js";
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import type { Item } from "./notation.js";
import { bareName } from "./record-ids.js";
import type { Recordings, TimeSpan } from "./recordings.js";
import { withSharedIds } from "./shared-ids.js";
import { isSigned } from "./transcript-format.js";
import type { Transcripts } from "./transcripts.js";

export interface UtterancePair {
  id: string;
  reference: Item[];
  hypothesis: Item[];
}

export interface Pairing {
  pairs: UtterancePair[];
  /** Utterances of the reference that the output lacks. Their words count as deleted. */
  missing: string[];
  /** Utterances of the output that the reference lacks. They are not scored. */
  extra: string[];
}

export function pairUtterances(said: Transcripts, output: Transcripts, { onNote }: Control): Pairing {
  const [reference, heard] = withSharedIds(said, output, { onNote });
  const ways = [reference.matchedBy, heard.matchedBy];
  if (ways.includes("whole")) return pairWholes(reference, heard);
  if (ways.includes("line")) return pairLines(reference, heard);
  const remarks: Diagnostic[] = [];
  const pairing =
    reference.recordings && heard.recordings
      ? pairByTime(
          reference.recordings,
          heard.recordings,
          reference.format === "stm",
          heard.format === "stm",
          remarks,
        )
      : pairById(reference, heard, remarks);
  const { missing, extra, matched } = pairing;
  if (matched === 0 && extra.length) {
    throw inputError(
      "unmatched-id",
      `no id is in the reference, which has ${quote(missing[0] ?? "")} where this has ${quote(extra[0])}`,
      `Check 'format', and 'refFormat' if the reference is not ${reference.format}`,
      { file: heard.file },
    );
  }
  const list = (ids: string[]): string => `${ids.slice(0, 5).join(", ")} (${ids.length} in all)`;
  if (missing.length)
    remarks.push(
      note(
        "ids-differ",
        `The output lacks these utterances, whose words count as deleted: ${list(missing)}`,
        "Decode them too",
        { file: heard.file },
      ),
    );
  if (extra.length)
    remarks.push(
      note(
        "ids-differ",
        `The reference lacks these utterances, which are not scored: ${list(extra)}`,
        "Add their references",
        { file: reference.file },
      ),
    );
  for (const remark of remarks) onNote?.(remark);
  return pairing;
}

function pairWholes(...sides: [Transcripts, Transcripts]): Pairing {
  const [reference, hypothesis] = sides.map(({ utterances, recordings, file }) => {
    if (recordings && recordings.size > 1)
      throw inputError(
        "mismatched-inputs",
        `there are ${recordings.size} recordings here, and subtitles are of one`,
        "Give that one's rows alone",
        { file },
      );
    return [...utterances.values()].flat();
  });
  return { pairs: [{ id: "1", reference, hypothesis }], missing: [], extra: [] };
}

function pairLines(
  { utterances: references }: Transcripts,
  { utterances: heard, file }: Transcripts,
): Pairing {
  const [shorter, longer] = [references, heard].sort((a, b) => a.size - b.size);
  if ([...longer.values()].slice(shorter.size).some((words) => words.length)) {
    throw inputError(
      "unmatched-id",
      `there are ${heard.size} lines for the reference's ${references.size}`,
      "Plain text is matched by line: give 'format' if the lines have ids",
      { file },
    );
  }
  const hypotheses = [...heard.values()];
  const pairs = [...references].map(([id, reference], at) => ({
    id,
    reference,
    hypothesis: hypotheses[at] ?? [],
  }));
  return { pairs, missing: [], extra: [] };
}

/** Gives each name of the reference its counterpart: the same name, or else one that `loosely` spells alike. */
export function matchNames<Value>(
  references: Map<string, unknown>,
  heard: Map<string, Value>,
  loosely: (name: string) => string,
): { found: Map<string, Value>; extra: string[] } {
  // Two names that are spelled alike match nothing.
  const unmatched = new Map<string, string | undefined>();
  for (const name of references.keys())
    if (!heard.has(name)) unmatched.set(loosely(name), unmatched.has(loosely(name)) ? undefined : name);
  const found = new Map<string, Value>();
  const extra: string[] = [];
  for (const [name, value] of heard) {
    const own = references.has(name) ? name : unmatched.get(loosely(name));
    if (own === undefined || found.has(own)) extra.push(name);
    else found.set(own, value);
  }
  return { found, extra };
}

/** sclite matches ids in any case. */
const anyCase = (name: string): string => composed(name).toLowerCase();

/** macOS decomposes the accents in the names of files. */
const composed = (name: string): string => name.normalize("NFC");

function pairById(
  reference: Transcripts,
  heard: Transcripts,
  remarks: Diagnostic[],
): Pairing & { matched: number } {
  for (const { recordings, file } of [reference, heard]) {
    for (const channels of recordings?.values() ?? []) {
      if (channels.size > 1)
        remarks.push(
          note(
            "transcript-doubt",
            `The channels of ${file} are merged by time, since the other file has none`,
            "Give both with channels",
            { file },
          ),
        );
      if ([...channels.values()].flat().some(({ isIgnored }) => isIgnored))
        remarks.push(
          note(
            "transcript-doubt",
            `The output has no times, so its words in the stretches that ${file} ignores are scored`,
            "Give it as a CTM",
            { file },
          ),
        );
    }
  }
  const loosely =
    isSigned(reference.format) || isSigned(heard.format)
      ? bareName
      : reference.format === "kaldi"
        ? composed
        : anyCase;
  const { found, extra } = matchNames(reference.utterances, heard.utterances, loosely);
  return {
    pairs: [...reference.utterances].map(([id, items]) => ({
      id,
      reference: items,
      hypothesis: found.get(id) ?? [],
    })),
    missing: [...reference.utterances.keys()].filter((id) => !found.has(id)),
    extra,
    matched: found.size,
  };
}

/** The two sides of a call are A and B to some tools, and 1 and 2 to others. */
const sideOf = (channel: string): string => anyCase(channel).replace(/^a$/, "1").replace(/^b$/, "2");

function pairByTime(
  references: Recordings,
  heard: Recordings,
  bySegment: boolean,
  areSegmentsHeard: boolean,
  remarks: Diagnostic[],
): Pairing & { matched: number } {
  const { found, extra } = matchNames(references, heard, anyCase);
  const pairs: UtterancePair[][] = [];
  const missing: string[] = [];
  let matched = 0;
  for (const [recording, channels] of references) {
    const heardChannels = found.get(recording) ?? new Map<string, TimeSpan[]>();
    // The only channel may have any name, such as 0 or NA, unless it names the other side of a call.
    const isMono =
      channels.size === 1 &&
      heardChannels.size === 1 &&
      [...channels.keys(), ...heardChannels.keys()].some((channel) => !/^[12]$/.test(sideOf(channel)));
    const match = matchNames(channels, heardChannels, isMono ? () => "" : sideOf);
    matched += match.found.size;
    for (const channel of match.extra) extra.push(`${recording} ${channel}`);
    for (const [channel, spans] of channels) {
      const id = channels.size > 1 || match.extra.length ? `${recording} ${channel}` : recording;
      const words = match.found.get(channel);
      if (!words && !spans.every(({ isIgnored }) => isIgnored)) missing.push(id);
      if (words && !heardChannels.has(channel))
        remarks.push(
          note(
            "transcript-doubt",
            "The files name their channels differently. A is taken for 1, B for 2, and a lone channel for the other's",
            "Name them alike to be sure",
          ),
        );
      if (
        bySegment &&
        !areSegmentsHeard &&
        spans.some(({ start }, at) => at > 0 && start < spans[at - 1].end)
      )
        remarks.push(
          note(
            "transcript-doubt",
            "Segments of the reference overlap. As in sclite, the words heard there go to the earlier one",
            "Give each speaker a channel to score them apart",
          ),
        );
      pairs.push(
        areSegmentsHeard
          ? pairStretches(id, spans, words ?? [])
          : bySegment
            ? pairSegments(id, spans, words ?? [])
            : [{ id, reference: itemsOf(spans), hypothesis: itemsOf(words ?? []) }],
      );
    }
  }
  return { pairs: pairs.flat(), missing, extra, matched };
}

/** As in sclite, a segment takes the words whose middle comes before its end, and the last one takes the rest. */
function pairSegments(id: string, segments: TimeSpan[], words: TimeSpan[]): UtterancePair[] {
  let next = 0;
  return segments.flatMap(({ start, end, items, isIgnored }, at) => {
    const first = next;
    // sclite holds a segment's times in single precision, which decides where a word that is halved by one goes.
    const limit = at === segments.length - 1 ? Infinity : Math.fround(end);
    while (next < words.length && (words[next].start + words[next].end) / 2 < limit) next++;
    if (isIgnored) return [];
    return { id: `${id} ${start}-${end}`, reference: items, hypothesis: itemsOf(words.slice(first, next)) };
  });
}

function itemsOf(spans: TimeSpan[]): Item[] {
  return spans.flatMap(({ items }) => items);
}

/** A segment does not say when its words came, so unless both sides are cut alike, the channel is scored as one text. */
function pairStretches(id: string, segments: TimeSpan[], heard: TimeSpan[]): UtterancePair[] {
  const areAlike =
    segments.length === heard.length &&
    segments.every(({ start, end }, at) => start === heard[at].start && end === heard[at].end);
  if (areAlike)
    return segments.flatMap(({ start, end, items, isIgnored }, at) =>
      isIgnored ? [] : { id: `${id} ${start}-${end}`, reference: items, hypothesis: heard[at].items },
    );
  const ignored = segments.filter(({ isIgnored }) => isIgnored);
  const isScored = ({ start, end }: TimeSpan): boolean =>
    !ignored.some((gap) => gap.start <= (start + end) / 2 && (start + end) / 2 < gap.end);
  return [{ id, reference: itemsOf(segments), hypothesis: itemsOf(heard.filter(isScored)) }];
}
