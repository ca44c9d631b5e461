"""Morph-based language models for speech recognition and translation. The work is done by a Node process."""

import json

from ._commands import (
    adapt,
    build,
    check,
    combine,
    compare,
    convert,
    count,
    decode,
    estimate,
    evaluate,
    export,
    filter,
    join,
    lexicon,
    mix,
    normalize,
    perplexity,
    prune,
    rescore,
    restore,
    score,
    segment,
    tag,
    train,
    train_tagger,
    wer,
)
from ._core_files import CORE
from ._decoder import Decoder, Stream, load_decoder
from ._diagnostics import MorphlmError, MorphlmWarning
from ._model import Model, TokenScore, load_model
from ._restorer import Restorer, load_restorer
from ._running import Progress, Summary
from ._segmenter import Segmenter, join_words, load_segmenter
from ._transcripts import Hypothesis, PartialTranscript, Transcript, Word

__version__: str = json.loads((CORE / "package.json").read_bytes())["version"]

__all__ = [
    "Decoder",
    "Hypothesis",
    "Model",
    "MorphlmError",
    "MorphlmWarning",
    "PartialTranscript",
    "Progress",
    "Restorer",
    "Segmenter",
    "Stream",
    "Summary",
    "TokenScore",
    "Transcript",
    "Word",
    "adapt",
    "build",
    "check",
    "combine",
    "compare",
    "convert",
    "count",
    "decode",
    "estimate",
    "evaluate",
    "export",
    "filter",
    "join",
    "join_words",
    "lexicon",
    "load_decoder",
    "load_model",
    "load_restorer",
    "load_segmenter",
    "mix",
    "normalize",
    "perplexity",
    "prune",
    "rescore",
    "restore",
    "score",
    "segment",
    "tag",
    "train",
    "train_tagger",
    "wer",
]
