import { z } from "zod";
import { type CommonOptions, controlOf } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { entryOf } from "../../src/base/math/arrays.js";
import { Decoder } from "../../src/recognize/ctc/decoder.js";
import { wordOf } from "../../src/recognize/ctc/output.js";
import type { DecoderPlan } from "../../src/recognize/ctc/plan.js";
import type { Decoded, Recognition } from "../../src/recognize/ctc/recognition.js";
import { type Utterance, utteranceOf, utterancesOf } from "../../src/recognize/ctc/tensor.js";
import { parseOptions, type Settings } from "../settings/parse.js";
import type { BatchOptions, DecoderStream, LoadedDecoder, Transcript } from "./decoder-types.js";
import { type Call, type Decoding, UTTERANCE_SETTINGS } from "./decoding.js";

type Given = Partial<Settings<typeof UTTERANCE_SETTINGS>>;

type Lengths = NonNullable<BatchOptions["lengths"]>;

const isCount = (value: unknown): boolean => /^\d+$/.test(String(value));

const BATCH_SETTINGS = {
  ...UTTERANCE_SETTINGS,
  lengths: z
    .custom<Lengths>(
      (value) =>
        (Array.isArray(value) || ArrayBuffer.isView(value)) &&
        Array.from(value as Lengths, isCount).every(Boolean),
      "expected a list of whole numbers",
    )
    .transform((lengths) => Array.from(lengths, Number))
    .optional(),
};

export function transcriptOf({ texts, words }: Decoded, call: Call): Transcript {
  const nbest = texts.map(({ text, score, acoustic, language }) => ({ text, score, acoustic, language }));
  return { text: texts[0].text, words: words.map((word) => wordOf(word, call.words)), nbest };
}

export function parseBatchOptions(
  options: BatchOptions,
  decoding: Decoding,
): Settings<typeof BATCH_SETTINGS> {
  return withOwnNotes(parseOptions(BATCH_SETTINGS, options), options, decoding);
}

/** A call's notes go where the decoder's do, and are errors if the decoder's are, unless the call says otherwise. */
function withOwnNotes<Parsed extends Given>(
  parsed: Parsed,
  options: CommonOptions,
  { isStrict }: Decoding,
): Parsed {
  if (!options?.onNote && !options?.strict) return { ...parsed, onNote: undefined };
  return { ...parsed, onNote: controlOf({ ...options, strict: options.strict ?? isStrict }).onNote };
}

export function decoderInMemory(decoding: Decoding): LoadedDecoder {
  const decoders = new Map<DecoderPlan, Decoder>();
  const start = ({ plan, search, boosts }: Call): Recognition =>
    entryOf(decoders, plan, () => new Decoder(decoding.opened.model, plan)).start(search, boosts);
  const decode = ({ values, width }: Utterance, given?: Given): Transcript => {
    given?.signal?.throwIfAborted();
    const call = decoding.call(width, given);
    const recognition = start(call);
    recognition.feed(values);
    const decoded = recognition.finish();
    decoding.review(decoded, call, given);
    return transcriptOf(decoded, call);
  };
  // The labels and the terms are checked at once.
  decoding.call();

  return {
    decode(logits, options) {
      // `arrays.map(decoder.decode)` gives an index here.
      const hasOptions = typeof options !== "number" && options;
      const given = hasOptions
        ? withOwnNotes(parseOptions(UTTERANCE_SETTINGS, options), options, decoding)
        : undefined;
      return decode(utteranceOf(logits), given);
    },
    decodeBatch(batch, options = {}) {
      const given = parseBatchOptions(options, decoding);
      return utterancesOf(batch, given.lengths).map((utterance) => decode(utterance, given));
    },
    stream(options = {}) {
      const given = withOwnNotes(parseOptions(UTTERANCE_SETTINGS, options), options, decoding);
      return streamOf((width) => decoding.call(width, given), start);
    },
  };
}

/** The first chunk tells how many labels a frame has. */
function streamOf(callFor: (width?: number) => Call, start: (call: Call) => Recognition): DecoderStream {
  let call = callFor();
  let recognition: Recognition | undefined;
  let result: Transcript | undefined;
  let isBroken = false;
  // `chunks.forEach(stream.push)` gives an index as an extra argument.
  const expectUsable = (extra: unknown): void => {
    if (isBroken)
      throw usageError(
        "invalid-argument",
        "the stream has only a part of a chunk that was refused",
        "Start a new one",
      );
    if (extra !== undefined && typeof extra !== "number")
      throw usageError(
        "invalid-argument",
        "a call to a stream has an argument too many",
        'Give chunks to "push", and options to "stream"',
      );
  };
  return {
    push(chunk, extra?: unknown) {
      expectUsable(extra);
      if (result) throw usageError("invalid-argument", "the stream has been finished", "Start a new one");
      const { values, width } = utteranceOf(chunk);
      if (width !== undefined && width !== call.plan.alphabet.labelOf.length) {
        const cause = `a frame has ${width} labels, and those before ${call.plan.alphabet.labelOf.length}`;
        if (recognition) throw usageError("mismatched-inputs", cause, "Give the output of one model");
        call = callFor(width);
      }
      recognition ??= start(call);
      const { frames } = recognition;
      let newWords: Transcript["words"];
      try {
        newWords = recognition.feed(values).map((word) => wordOf(word, call.words));
      } catch (error) {
        isBroken = recognition.frames > frames;
        throw error;
      }
      const { stableText: stable, pendingText: pending } = recognition;
      return {
        stable,
        pending,
        text: stable && pending ? `${stable} ${pending}` : stable || pending,
        newWords,
      };
    },
    finish(extra?: unknown) {
      expectUsable(extra);
      return (result ??= transcriptOf((recognition ?? start(call)).finish(), call));
    },
  };
}
