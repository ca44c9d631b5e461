/** The library. Everything exported here is kept in every later release. */
export { build } from "../pipelines/build.js";
export type { BuildOptions } from "../pipelines/settings/build.js";
export { estimate, type EstimateOptions } from "../pipelines/estimate.js";
export { join, joinWords, type JoinOptions } from "../pipelines/join.js";
export { lexicon, type LexiconOptions } from "../pipelines/lexicon.js";
export { normalize, type NormalizeOptions } from "../pipelines/normalize.js";
export { perplexity, type PerplexityOptions } from "../pipelines/perplexity.js";
export { loadSegmenter, segment, type LoadedSegmenter, type SegmentOptions } from "../pipelines/segment.js";
export { train, type TrainOptions } from "../pipelines/train.js";
export { loadModel, type LoadedModel } from "../pipelines/load-model.js";
export { score, type ScoreOptions } from "../pipelines/score.js";
export { convert, type ConvertOptions } from "../pipelines/convert.js";
export {
  decode,
  loadDecoder,
  type DecodeOptions,
  type LoadDecoderOptions,
  type LoadedDecoder,
} from "../pipelines/decode.js";
export { exportSegmenter, type ExportOptions } from "../pipelines/export.js";
export { check, type CheckOptions } from "../pipelines/check.js";
export { prune, type PruneOptions } from "../pipelines/prune.js";
export { mix, type MixOptions } from "../pipelines/mix.js";
export { wer, type WerOptions } from "../pipelines/wer.js";
export { rescore, type RescoreOptions } from "../pipelines/rescore.js";
export { evaluate, type EvaluateOptions } from "../pipelines/evaluate.js";
export { adapt, type AdaptOptions } from "../pipelines/adapt.js";
export { compare, type CompareOptions } from "../pipelines/compare.js";
export { combine, type CombineOptions } from "../pipelines/combine.js";
export { trainTagger, type TrainTaggerOptions } from "../pipelines/train-tagger.js";
export { tag, type TagOptions } from "../pipelines/tag.js";
export type { Progress } from "./io/control.js";
export { MorphlmError } from "./io/errors.js";
export type { Sink } from "./io/output.js";
export type { Source } from "./io/source.js";
export type { Marker } from "./markers/styles.js";
