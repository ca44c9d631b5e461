"""Each command as a function. It takes its inputs, its output, and the command's flags in snake case."""

import os
from collections.abc import Sequence
from typing import Any

from ._files import File, Files, StrPath
from ._running import Summary, run


def build(text: Files, folder: StrPath, **options: Any) -> Summary:
    """Builds a segmenter, a language model and a lexicon from raw text."""
    return run("build", [text], [os.fspath(folder)], options)


def adapt(old_folder: StrPath, text: Files, folder: StrPath, **options: Any) -> Summary:
    """Adapts a build to the text of a new domain."""
    return run("adapt", [old_folder, text], [os.fspath(folder)], options)


def compare(text: Files, folder: StrPath, **options: Any) -> Summary:
    """Builds with several settings, and ranks the results."""
    return run("compare", [text], [os.fspath(folder)], options)


def decode(model: File, logits: Files, output: File, **options: Any) -> Summary:
    """Turns files of a CTC model's output into words. It needs `labels`."""
    return run("decode", [model, logits], [output], options)


def join(tokens: Files, output: File, **options: Any) -> Summary:
    """Joins a recognizer's morphs into words."""
    return run("join", [tokens], [output], options)


def restore(folder: StrPath, words: Files, output: File, **options: Any) -> Summary:
    """Gives a recognizer's words capitals, punctuation and digits."""
    return run("restore", [folder, words], [output], options)


def wer(reference: File, hypothesis: File, **options: Any) -> Summary:
    """Gives word and letter error rates."""
    return run("wer", [reference, hypothesis], [], options)


def normalize(text: Files, output: File, **options: Any) -> Summary:
    """Writes raw text as the words that a model learns."""
    return run("normalize", [text], [output], options)


def train(text: Files, output: File, **options: Any) -> Summary:
    """Trains a segmenter."""
    return run("train", [text], [output], options)


def segment(segmenter: StrPath, text: Files, output: File, **options: Any) -> Summary:
    """Writes raw text as marked morph tokens."""
    return run("segment", [segmenter, text], [output], options)


def count(tokens: Files, output: File, **options: Any) -> Summary:
    """Writes the n-gram counts of a token stream."""
    return run("count", [tokens], [output], options)


def estimate(tokens: Files, output: File, **options: Any) -> Summary:
    """Writes the ARPA model of a token stream."""
    return run("estimate", [tokens], [output], options)


def lexicon(model: File, output: File, **options: Any) -> Summary:
    """Writes the pronunciations of a model's units."""
    return run("lexicon", [model], [output], options)


def perplexity(model: File, text: Files, **options: Any) -> Summary:
    """Measures how well a model predicts a text."""
    return run("perplexity", [model, text], [], options)


def score(model: File, text: Files, output: File, **options: Any) -> Summary:
    """Writes the score of each line."""
    return run("score", [model, text], [output], options)


def filter(folder: StrPath, text: Files, output: File, **options: Any) -> Summary:
    """Keeps the records that suit a build's model."""
    return run("filter", [folder, text], [output], options)


def check(model: File, **options: Any) -> Summary:
    """Finds what is wrong with a model. The summary lists it, and nothing is raised for it."""
    return run("check", [model], [], options)


def convert(model: File, output: File, **options: Any) -> Summary:
    """Writes a model as ARPA, as a KenLM binary or as an FST."""
    return run("convert", [model], [output], options)


def prune(model: File, output: File, **options: Any) -> Summary:
    """Makes a model smaller."""
    return run("prune", [model], [output], options)


def mix(models: Sequence[File], output: File, **options: Any) -> Summary:
    """Interpolates models into one."""
    return run("mix", [models], [output], options)


def evaluate(segmenter: StrPath, gold: File, **options: Any) -> Summary:
    """Scores a segmenter against gold segmentations, or in retrieval."""
    return run("evaluate", [segmenter, gold], [], options)


def export(segmenter: StrPath, output: File, **options: Any) -> Summary:
    """Writes a segmenter for another toolkit."""
    return run("exportSegmenter", [segmenter], [output], options)


def rescore(model: File, lists: Files, output: File, **options: Any) -> Summary:
    """Reranks n-best lists or lattices."""
    return run("rescore", [model, lists], [output], options)


def combine(systems: Sequence[File], output: File, **options: Any) -> Summary:
    """Combines the output of several recognizers."""
    return run("combine", [systems], [output], options)


def train_tagger(treebank: Files, output: File, **options: Any) -> Summary:
    """Trains a tagger and a lemmatizer."""
    return run("trainTagger", [treebank], [output], options)


def tag(tagger: File, text: Files, output: File, **options: Any) -> Summary:
    """Gives each word its lemma and its label."""
    return run("tag", [tagger, text], [output], options)
