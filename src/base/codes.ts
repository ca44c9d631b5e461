/** The codes of diagnostics. They are kept in every later release, and `docs/diagnostics.md` explains each. */

export type ErrorCode =
  // The call is at fault.
  | "unknown-option"
  | "invalid-option"
  | "missing-option"
  | "unused-option"
  | "conflicting-options"
  | "invalid-argument"
  | "no-input"
  | "would-overwrite"
  | "size-too-small"
  // An input is.
  | "file-not-found"
  | "wrong-kind"
  | "empty-input"
  | "invalid-encoding"
  | "malformed-line"
  | "invalid-json"
  | "missing-column"
  | "damaged-file"
  | "duplicate-entry"
  | "unmatched-id"
  | "mismatched-inputs"
  | "invalid-model"
  | "unsupported"
  | "newer-version"
  | "too-little-data"
  | "over-limit"
  // The machine is, or morphlm.
  | "file-access"
  | "disk-full"
  | "out-of-memory"
  | "locked"
  | "interrupted-build"
  | "work-file-damaged"
  | "slurm-failed"
  | "node-missing"
  | "node-stopped"
  | "unexpected";

/** These notes say how the work goes, and cast no doubt on its result. */
export const STATUS_CODES = [
  "stage-reused",
  "memory-needed",
  "cross-validation",
  "method-chosen",
  "slurm-waiting",
  "slurm-retrying",
  "reading-terminal",
] as const;

export type NoteCode =
  | (typeof STATUS_CODES)[number]
  // An input may not be what it was taken for.
  | "format-doubt"
  | "marker-doubt"
  | "column-doubt"
  | "looks-segmented"
  | "looks-unsegmented"
  | "encoding-ignored"
  | "markup-kept"
  | "long-lines"
  | "lines-changed"
  | "odd-space"
  | "count-not-bytes"
  | "maybe-cut-off"
  // A part of an input is not used.
  | "header-skipped"
  | "lines-skipped"
  | "files-skipped"
  | "empty-list"
  | "repeated-entry"
  | "units-left-out"
  | "candidate-skipped"
  // The inputs do not suit each other.
  | "ids-differ"
  | "transcript-doubt"
  | "unknown-tokens"
  | "labels-doubt"
  | "model-unused"
  | "scores-missing"
  | "settings-differ"
  | "poor-result"
  | "test-leaked"
  // The result is not quite what was asked for.
  | "no-profile"
  | "default-used"
  | "size-not-reached"
  | "tuning-doubt"
  | "beam-narrowed"
  | "phones-changed"
  | "target-limit"
  | "export-loss"
  | "not-compressed"
  | "file-moved-aside";
