/** What the command line must know without loading the tagger. */
export const LEARNERS = ["beam", "pp", "pw-pp"] as const;
export type LearnerName = (typeof LEARNERS)[number];

export const TAG_FORMATS = ["text", "tsv", "conllu", "factors"] as const;
export type TagFormat = (typeof TAG_FORMATS)[number];

export const TAGGER_DEFAULTS = { learner: "beam", order: 2, passes: 6, mostPasses: 30 } as const;
