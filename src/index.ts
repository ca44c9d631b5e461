/** The library. Everything exported here is kept in every later release. */
export { adapt, type AdaptOptions, type AdaptSummary } from "../pipelines/adapt/index.js";
export { build } from "../pipelines/build/index.js";
export type { BuildSummary } from "../pipelines/build/stages/publish.js";
export { check, type CheckOptions, type CheckSummary } from "../pipelines/check.js";
export { combine, type CombineOptions, type CombineSummary } from "../pipelines/combine.js";
export { compare, type CompareOptions, type CompareSummary } from "../pipelines/compare/index.js";
export { convert, type ConvertOptions, type ConvertSummary } from "../pipelines/convert/index.js";
export { count, type CountOptions, type CountSummary } from "../pipelines/count.js";
export { decode, type DecodeOptions, type DecodeSummary } from "../pipelines/decode/index.js";
export { estimate, type EstimateOptions } from "../pipelines/estimate.js";
export { evaluate, type EvaluateOptions, type EvaluateSummary } from "../pipelines/evaluate/index.js";
export type { RetrievalSummary } from "../pipelines/evaluate/terms.js";
export { exportSegmenter, type ExportOptions, type ExportSummary } from "../pipelines/export.js";
export { filter, type FilterOptions, type FilterSummary } from "../pipelines/filter/index.js";
export { join, joinWords, type JoinOptions, type JoinSummary } from "../pipelines/join/index.js";
export { lexicon, type LexiconOptions } from "../pipelines/lexicon.js";
export type {
  BatchOptions,
  DecoderStream,
  LoadDecoderOptions,
  LoadedDecoder,
  PartialTranscript,
  Transcript,
  UtteranceOptions,
} from "../pipelines/in-memory/decoder-types.js";
export type { LoadedModel } from "../pipelines/in-memory/model.js";
export type { Scorer, ScorerOptions, ScorerState } from "../pipelines/in-memory/scorer.js";
export type { LoadedSegmenter, LoadSegmenterOptions } from "../pipelines/in-memory/segmenter.js";
export { loadDecoder } from "../pipelines/load-decoder.js";
export { loadModel, type LoadModelOptions } from "../pipelines/load-model.js";
export { type LoadedRestorer, loadRestorer, type LoadRestorerOptions } from "../pipelines/load-restorer.js";
export { mix, type MixOptions, type MixSummary } from "../pipelines/mix.js";
export { normalize, type NormalizeOptions } from "../pipelines/normalize.js";
export { perplexity, type PerplexityOptions } from "../pipelines/perplexity.js";
export { prune, type PruneOptions, type PruneSummary } from "../pipelines/prune/index.js";
export { rescore, type RescoreOptions } from "../pipelines/rescore/index.js";
export type { RescoreSummary } from "../pipelines/rescore/settings.js";
export { restore, type RestoreOptions } from "../pipelines/restore/index.js";
export type { RestoreSummary } from "../pipelines/restore/transcript.js";
export { score, type ScoreOptions, type ScoreSummary } from "../pipelines/score.js";
export { loadSegmenter, segment, type SegmentOptions } from "../pipelines/segment.js";
export type { BuildOptions } from "../pipelines/settings/build.js";
export type { ModelSummary } from "../pipelines/steps/estimate-model.js";
export type { LexiconSummary } from "../pipelines/steps/lexicon-maker.js";
export type { TextSummary } from "../pipelines/steps/rewrite-text.js";
export { tag, type TagOptions, type TagSummary } from "../pipelines/tag.js";
export { train, type TrainOptions, type TrainSummary } from "../pipelines/train.js";
export { trainTagger, type TrainTaggerOptions, type TrainTaggerSummary } from "../pipelines/train-tagger.js";
export { wer, type WerOptions, type WerSummary } from "../pipelines/wer/index.js";

export type { CommonOptions, Progress } from "./base/control.js";
export type { Diagnostic } from "./base/diagnostics.js";
export { MorphlmError } from "./base/errors.js";
export type { Perplexity as PerplexitySummary } from "./lm/scoring/perplexity.js";
export type { Marker } from "./morphs/markers/styles.js";
export type { Logits } from "./recognize/ctc/tensor.js";
export type { Sink } from "./system/io/output.js";
export type { Source } from "./system/io/source.js";
