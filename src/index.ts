/** The library. Everything exported here is kept in every later release. */
export { build, type BuildSummary } from "../pipelines/build.js";
export type { BuildOptions } from "../pipelines/build-settings.js";
export { estimate, type EstimateOptions } from "../pipelines/estimate.js";
export { join, joinWords, type JoinOptions } from "../pipelines/join.js";
export { lexicon, type LexiconOptions } from "../pipelines/lexicon.js";
export { normalize, type NormalizeOptions } from "../pipelines/normalize.js";
export { perplexity, type PerplexityOptions } from "../pipelines/perplexity.js";
export { loadSegmenter, segment, type LoadedSegmenter, type SegmentOptions } from "../pipelines/segment.js";
export { train, type TrainOptions } from "../pipelines/train.js";
export { check, type CheckOptions } from "../pipelines/check.js";
export { prune, type PruneOptions } from "../pipelines/prune.js";
export { mix, type MixOptions } from "../pipelines/mix.js";
export type { Progress } from "./io/control.js";
export { MorphlmError } from "./io/errors.js";
export type { Sink } from "./io/output.js";
export type { Source } from "./io/source.js";
export type { Marker } from "./markers/styles.js";
