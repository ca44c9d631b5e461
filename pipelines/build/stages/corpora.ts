/** The text of a build: its corpora, what decides their lines, and their copy in scratch. */
import { basename } from "node:path";
import { digestOf } from "../../../src/system/io/checksum.js";
import type { Input, Source } from "../../../src/system/io/source.js";
import type { Workspace } from "../../../src/system/workspace/workspace.js";
import { SeenLines } from "../../../src/text/corpus/dedupe.js";
import type { Leaks } from "../../../src/text/corpus/leaks.js";
import type { Shard } from "../../../src/text/corpus/shard.js";
import { spoolCorpus } from "../../../src/text/corpus/sharding.js";
import { type Corpus, emptyCorpusError, openCorpus } from "../../../src/text/corpus/stream.js";
import type { Profile } from "../../../src/text/normalize/profile.js";
import type { BuildSettings } from "../../settings/build.js";
import { readingSettings } from "../../settings/groups.js";
import { pick } from "../../settings/parse.js";
import { weightsFor } from "../../settings/values.js";
import { excludeFrom } from "../../steps/held-out-text.js";
import { type InputRecord, keyOfInputs, listBuildInputs, secureInputs } from "../folder/inputs.js";

/** More arguments than this come from a pattern such as `*.txt`, and are one corpus unless they have weights. */
const MOST_CORPORA = 20;

/** The files of one argument. */
export interface NamedInputs {
  name: string;
  inputs: Input[];
}

export interface SpooledCorpus {
  shards: Shard[];
  /** The same, by corpus. */
  byCorpus: Shard[][];
  excluded?: Leaks;
}

export interface BuildCorpus {
  /** Of all the files. It has the counts once they are spooled. */
  reader: Corpus;
  names: string[];
  /** By corpus. They can be read again. */
  files: Input[][];
  records: InputRecord[];
  /** Everything that decides its lines. */
  key: unknown;
  /** Reads it when a stage first needs that. */
  spooled(): Promise<SpooledCorpus>;
}

/** A plain build has one corpus. With `domain` or `weights` each argument is one, and the domain's text is the first. */
export async function listCorpora(
  text: Source | Source[],
  folder: string,
  settings: BuildSettings,
): Promise<NamedInputs[]> {
  const { domain, weights } = settings;
  const given = [text].flat();
  if (weights) weightsFor(weights, given.length, "corpora");
  const areApart = weights !== undefined || (domain !== undefined && given.length <= MOST_CORPORA);
  const corpora: NamedInputs[] = [];
  for (const sources of [
    ...(domain === undefined ? [] : [[domain]]),
    ...(areApart ? given.map((one) => [one]) : [given]),
  ]) {
    const inputs = await listBuildInputs(sources, folder, settings);
    const first = basename(
      typeof sources[0] === "string" && sources[0] !== "-" ? sources[0] : inputs[0].name,
    );
    corpora.push({ name: sources.length > 1 ? `${first} and ${sources.length - 1} more` : first, inputs });
  }
  return corpora;
}

/** `exclusion` has the sentences whose lines are left out. */
export async function openCorpora(
  corpora: NamedInputs[],
  exclusion: string[] | undefined,
  { profile, settings, workspace }: { profile: Profile; settings: BuildSettings; workspace: Workspace },
): Promise<BuildCorpus> {
  const { inputs, records } = await secureInputs(
    corpora.flatMap(({ inputs }) => inputs),
    workspace,
  );
  const files = regrouped(
    inputs,
    corpora.map((corpus) => corpus.inputs),
  );
  const reader = await openCorpus(inputs, profile, settings);
  const spoolApart = async (): Promise<Shard[][]> => {
    const byCorpus: Shard[][] = [];
    const seenLines = new SeenLines(settings.memory);
    for (const own of files) {
      const one = await openCorpus(own, profile, { ...settings, seenLines });
      byCorpus.push(await spoolCorpus(one, workspace));
      if (one.counts.lines === 0) throw emptyCorpusError(own);
      reader.include({ counts: one.counts, phrases: one.phrases, notes: [] });
    }
    return byCorpus;
  };
  const spool = async (): Promise<SpooledCorpus> => {
    const byCorpus = corpora.length > 1 ? await spoolApart() : [await spoolCorpus(reader, workspace)];
    if (!exclusion) return { shards: byCorpus.flat(), byCorpus };
    const { rest, leaks } = await excludeFrom(byCorpus.flat(), exclusion, profile, workspace, inputs[0].name);
    return { shards: rest, byCorpus: regrouped(rest, byCorpus), excluded: leaks };
  };
  const key = [
    keyOfInputs(records),
    pick(settings, readingSettings),
    profile,
    ...(exclusion ? [digestOf(exclusion)] : []),
    ...(corpora.length > 1
      ? [settings.domain !== undefined, corpora.map(({ inputs }) => inputs.length)]
      : []),
  ];
  let spooling: Promise<SpooledCorpus> | undefined;
  return {
    reader,
    names: corpora.map(({ name }) => name),
    files,
    records,
    key,
    spooled: () => (spooling ??= spool()),
  };
}

/** `items`, in groups of the same sizes as `groups`. */
export function regrouped<Item>(items: Item[], groups: unknown[][]): Item[][] {
  const left = [...items];
  return groups.map(({ length }) => left.splice(0, length));
}
