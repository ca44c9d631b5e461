/** What the stages of `build` and `adapt` stand on: a locked folder, a workspace and the corpus. */
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { limitNotes, withFlags } from "../../../src/base/diagnostics.js";
import { entryOf } from "../../../src/base/math/arrays.js";
import { phonesFile } from "../../../src/lexicon/pronunciations/phones.js";
import { checksumOfFile } from "../../../src/system/io/checksum.js";
import { withFolder } from "../../../src/system/io/lock.js";
import { refuseReplacing } from "../../../src/system/io/same-file.js";
import { isFolder, listInputs, singleInput, type Source } from "../../../src/system/io/source.js";
import { Workspace } from "../../../src/system/workspace/workspace.js";
import type { Corpus } from "../../../src/text/corpus/stream.js";
import type { Profile } from "../../../src/text/normalize/profile.js";
import type { BuildSettings } from "../../settings/build.js";
import { FILE_SETTINGS } from "../../settings/groups.js";
import { openHeldOut, readExclusion } from "../../steps/held-out-text.js";
import { LexiconMaker } from "../../steps/lexicon-maker.js";
import { inputsAmong } from "../../steps/validate-paths.js";
import { type SecuredInputs, secureInputs } from "../folder/inputs.js";
import { FILES } from "../folder/manifest.js";
import { StageCache } from "../folder/stage-cache.js";
import { type BuildCorpus, listCorpora, openCorpora } from "./corpora.js";

/** The same for every stage. What a stage makes, it returns. */
export interface Job {
  /** Its notes go to the user and into `notes`. */
  readonly settings: BuildSettings;
  readonly profile: Profile;
  readonly maker: LexiconMaker;
  readonly workspace: Workspace;
  readonly cache: StageCache;
  readonly corpus: BuildCorpus;
  /** The files that it reads and must not replace. */
  readonly inputFiles: string[];
  readonly notes: readonly string[];
  /** The files of a held-out text. They can be read again, even if it came from a pipe. */
  heldOut(path: string): Promise<SecuredInputs>;
}

/** Runs `stages` as the only writer of a build folder. */
export async function withJob<Result>(
  text: Source | Source[],
  folder: string,
  given: BuildSettings,
  profile: Profile,
  stages: (job: Job) => Promise<Result>,
): Promise<Result> {
  const notes: string[] = [];
  // Several stages may read one file, and each finds the same in it.
  const onNote = limitNotes((found) => {
    notes.push(withFlags(found.message));
    given.onNote?.(found);
  });
  const settings = { ...given, onNote };
  // A fault in a small file should not show only after the long stages.
  const corpora = await listCorpora(text, folder, settings);
  await listInputs([settings.dev, settings.test, settings.exclude].filter((path) => path !== undefined));
  // A build's own tables may be handed back to it.
  const named = inputsAmong({ ...settings, vocab: undefined, phones: undefined });
  const inputFiles = [
    ...corpora.flatMap(({ inputs }) => inputs.map(({ name }) => name)),
    ...named,
    ...([text].flat().includes("-") ? ["-"] : []),
  ];
  const { segmenter, lm, lexicon, manifest, words, report } = FILES;
  refuseReplacing(
    [segmenter, lm, lexicon, manifest, words, report].map((file) => join(folder, file)),
    inputFiles,
  );
  const maker = await LexiconMaker.open(profile, settings);
  await maker.checkEarly();

  return withFolder(folder, () =>
    Workspace.with(given, join(folder, FILES.manifest), async (workspace) => {
      const cache = new StageCache(folder, given, notes);
      const secured = new Map<string, Promise<SecuredInputs>>();
      const heldOut: Job["heldOut"] = (path) =>
        entryOf(secured, path, async () => secureInputs(await listInputs(path), workspace));
      const excluded = settings.exclude === undefined ? undefined : await heldOut(settings.exclude);
      const exclusion = excluded && (await readExclusion(excluded.inputs, profile, settings));
      const corpus = await openCorpora(corpora, exclusion, { profile, settings, workspace });
      return stages({ settings, profile, maker, workspace, cache, corpus, inputFiles, notes, heldOut });
    }),
  );
}

export async function heldOutText({ profile, settings, heldOut }: Job, path: string): Promise<Corpus> {
  return openHeldOut((await heldOut(path)).inputs, profile, settings);
}

/** Settings with each file's content in place of its path, for a stage's key. */
export async function byContent(settings: Record<string, unknown>): Promise<Record<string, unknown>> {
  const content = { ...settings };
  for (const key of FILE_SETTINGS) {
    const path = content[key] as string | undefined;
    if (path === undefined) continue;
    const file =
      key === "continue" && (await isFolder(path)) ? join(path, FILES.segmenter) : await phonesFile(path);
    // A pipe can be read only once, so it matches no earlier run.
    const isPipe = (await singleInput(file)).size === undefined;
    content[key] = isPipe ? randomUUID() : await checksumOfFile(file);
  }
  return content;
}
