import { Readable } from "node:stream";
import { z } from "zod";
import { inputError } from "../../../base/errors.js";
import { readJson } from "../../../system/io/json.js";
import { type Input, singleInput } from "../../../system/io/source.js";
import { loadProfile } from "../../../text/normalize/profile-file.js";
import type { Profile } from "../../../text/normalize/profile.js";
import { Spelling } from "../../../text/normalize/spelling.js";
import { loadMethod } from "../methods/index.js";
import { readSegmenterModel } from "../model-file.js";
import { SEGMENTER_FORMAT, type SegmenterModel } from "../model.js";
import { isProtoOfPieces, readBytes } from "./bytes.js";
import { linesOfModel } from "./text.js";

/** Reads a segmenter of ours or of another tool, detected by content. */
export async function readAnySegmenter(file: string, encoding?: string): Promise<SegmenterModel> {
  const bytes = await readBytes(await singleInput(file), "a segmenter");
  if (bytes.length === 0)
    throw inputError("empty-input", "the file is empty", "Give a segmenter or a build folder", { file });
  const input: Input = { name: file, open: () => Readable.from([bytes]) };
  const head = bytes.toString("latin1", 0, 512);
  const isJson = /^(\xef\xbb\xbf)?\s*\{\s*["}]/.test(head);
  const imported = !isJson
    ? await importSegmenter(bytes, head, file, encoding)
    : !head.includes(SEGMENTER_FORMAT) && (await importTokenizer(input));
  if (!imported) return readSegmenterModel(input);
  // It must be fit to store, or a build would write a segmenter that cannot be read back.
  if (!(await loadMethod(imported.method)).schema(z).safeParse(imported.model).success)
    throw inputError(
      "damaged-file",
      "this model has an empty morph or an impossible number",
      "Get an undamaged copy",
      {
        file,
      },
    );
  return imported;
}

/** Another tool's model gets the text as it is, and may split wherever that tool does. */
async function importedProfile(): Promise<Profile> {
  return { ...(await loadProfile({ verbatim: true })), splitsClusters: true };
}

async function importTokenizer(input: Input): Promise<SegmenterModel | undefined> {
  const content = await readJson(input, "a segmenter or a build folder");
  const { isTokenizerJson, modelOfTokenizer } = await import("./hugging-face.js");
  if (!isTokenizerJson(content)) return undefined;
  const [model, normalization] = modelOfTokenizer(content, input.name);
  return { method: "sentencepiece", profile: { ...(await importedProfile()), ...normalization }, model };
}

async function importSegmenter(
  bytes: Buffer,
  head: string,
  file: string,
  encoding?: string,
): Promise<SegmenterModel> {
  const profile = await importedProfile();
  const place = { file };
  // eslint-disable-next-line no-control-regex
  if (/^(\x80[\x02-\x05]|ccopy_?reg\n)/.test(head)) {
    return {
      method: "baseline",
      profile,
      model: await (await import("./morfessor.js")).modelOfPickle(bytes, place),
    };
  }
  if (head.startsWith("ustar", 257)) {
    return {
      method: "flatcat",
      profile,
      model: await (
        await import("./flatcat.js")
      ).modelOfArchive(bytes, new Spelling(profile), file, encoding),
    };
  }
  if (isProtoOfPieces(bytes)) {
    const [model, normalization] = (await import("./sentencepiece-file.js")).modelOfProto(bytes, place);
    return { method: "sentencepiece", profile: { ...profile, ...normalization }, model };
  }
  // Told before decoding, since such merges are not text.
  if (/^(\xef\xbb\xbf)?#version: \S+ byte\b/.test(head)) {
    throw inputError(
      "unsupported",
      "these subword-nmt codes were learnt with --byte, so they split inside letters",
      "Learn them without --byte",
      { file, line: 1 },
    );
  }

  const lines = await linesOfModel(bytes, file, encoding);
  const codes = lines.length > 0 && (await import("./subword-nmt.js")).modelOfCodes(lines, place);
  if (codes) return { method: "subword-nmt", profile, model: codes };
  if (!/^\d+ \S/.test(lines.find((line) => line.trim() && !line.startsWith("#")) ?? "")) {
    const remedy =
      "Give one from morphlm, Morfessor, FlatCat, SentencePiece, Hugging Face or subword-nmt, or a build folder";
    throw inputError("wrong-kind", "this is not a segmenter", remedy, place);
  }
  const [morfessor, flatcat] = await Promise.all([import("./morfessor.js"), import("./flatcat.js")]);
  const words = morfessor.parseSegmentations(lines, place);
  return flatcat.isTagged(words, place)
    ? { method: "flatcat", profile, model: flatcat.modelOfTagged(words, new Spelling(profile)) }
    : { method: "baseline", profile, model: morfessor.modelOfSegmentations(words, place) };
}
