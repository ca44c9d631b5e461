import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { decompress } from "../../io/decompress.js";
import { inputError } from "../../io/errors.js";
import { linesOf, readBlocks } from "../../io/lines.js";
import { type Input, openFile, singleInput } from "../../io/source.js";
import { type Profile, loadProfile } from "../../text/profile.js";
import { Spelling } from "../../text/spelling.js";
import { type SegmenterModel, readSegmenterModel } from "../model-file.js";

const MAX_MODEL_BYTES = 500 << 20;

/** Reads a segmenter of ours or of another tool, told by content. `encoding` is the text's, so it counts only for a model that is not UTF-8. */
export async function readAnySegmenter(file: string, encoding?: string): Promise<SegmenterModel> {
  const bytes = await readBytes(await singleInput(file));
  const input: Input = { name: file, open: () => Readable.from([bytes]) };
  const head = bytes.toString("latin1", 0, 512);
  if (/^(\xef\xbb\xbf)?\s*\{\s*["}]/.test(head)) return readSegmenterModel(input);

  // Another tool's model gets the text as it is, and may split wherever that tool does.
  const profile: Profile = { ...(await loadProfile({ verbatim: true })), splitsClusters: true };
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
      model: await (await import("./flatcat.js")).modelOfArchive(bytes, new Spelling(profile), place),
    };
  }
  // Field 1 holds field 1: the first piece and its text.
  if (head[0] === "\n" && head[2] === "\n" && head[4 + bytes[3]] === "\x15") {
    const [model, rule] = await (await import("./sentencepiece.js")).modelOfProto(bytes, place);
    return {
      method: "sentencepiece",
      profile: {
        ...profile,
        compatibilityForms: rule.includes("nfkc"),
        casing: rule.endsWith("_cf") ? "lower" : "keep",
      },
      model,
    };
  }

  const lines: string[] = [];
  for await (const block of readBlocks(input, { encoding: isUtf8(bytes) ? undefined : encoding }))
    for (const line of linesOf(block)) lines.push(line);
  const codes = lines.length > 0 && (await import("./subword-nmt.js")).modelOfCodes(lines);
  if (codes) return { method: "subword-nmt", profile, model: codes };
  if (!/^\d+ \S/.test(lines.find((line) => line.trim() && !line.startsWith("#")) ?? "")) {
    const remedy =
      "Give one from morphlm, Morfessor, FlatCat, SentencePiece or subword-nmt, or a build folder";
    throw inputError("this is not a segmenter", remedy, place);
  }
  const [morfessor, flatcat] = await Promise.all([import("./morfessor.js"), import("./flatcat.js")]);
  const words = morfessor.parseSegmentations(lines, place);
  return flatcat.isTagged(words)
    ? { method: "flatcat", profile, model: flatcat.modelOfTagged(words, new Spelling(profile)) }
    : { method: "baseline", profile, model: morfessor.modelOfSegmentations(words) };
}

async function readBytes(input: Input): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decompress(openFile(input)).bytes) {
    if ((size += chunk.length) > MAX_MODEL_BYTES)
      throw inputError("this is over the limit of 500 MB for a segmenter", "Check the path", {
        file: input.name,
      });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
