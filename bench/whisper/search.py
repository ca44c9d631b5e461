"""Searches the recordings of one language with many weights at once, and saves each search's n-best list.

The search is that of Hugging Face's `generate`, over a decoder that remembers its results. `verify.py`
checks that the two write the same.

usage: search.py MODEL ENCODED RECORDINGS LANGUAGE BUILDS OUTPUT SYSTEM...

BUILDS has the build folders LANGUAGE and LANGUAGE-words. A system is `own`, or KIND:WEIGHT:BONUS, where
KIND is `morphs`, `words` or `whisper-lm`. With `greedy-` before it, its beam is 1.
"""

import json
import sys
from functools import cache
from pathlib import Path

import numpy
from network import Network, pack_weights
from transformers import AutoModelForSpeechSeq2Seq, AutoTokenizer

import morphlm
from morphlm.transformers import MorphLogitsProcessor

BEAM = 5
MOST_TOKENS = 128


class Search:
    def __init__(self, prompt, end, beam, changes_of):
        self.prompt, self.end, self.beam, self.changes_of = prompt, end, beam, changes_of
        self.running, self.finished = [(prompt, 0.0)], []

    def step(self, network):
        sequences = [sequence for sequence, _ in self.running]
        ids, scores = map(numpy.stack, zip(*network.candidates_after(sequences), strict=True))
        totals = scores + self.changes_of(sequences, ids) + [[score] for _, score in self.running]
        length = len(sequences[0]) + 1 - len(self.prompt)
        self.running = []
        for rank, place in enumerate(numpy.argsort(-totals, axis=None, kind="stable")[: 2 * self.beam]):
            row, column = divmod(place, ids.shape[1])
            sequence, score = (*sequences[row], int(ids[row, column])), float(totals[row, column])
            if sequence[-1] != self.end and length < MOST_TOKENS:
                self.running.append((sequence, score))
            elif rank < self.beam:
                self.finished.append((sequence, score / length))
        self.running = self.running[: self.beam]
        self.finished = sorted(self.finished, key=lambda found: -found[1])[: self.beam]
        is_full = len(self.finished) == self.beam and self.running
        if is_full and (self.beam == 1 or self.running[0][1] / length <= self.finished[-1][1]):
            self.running = []


def text_of(tokens, tokenizer):
    return tokenizer.backend_tokenizer.decode(tokens, skip_special_tokens=True)


def fusion(processor, width, weight, bonus):
    def changes_of(sequences, ids):
        processor.lm_weight, processor.letter_bonus = weight, bonus
        return numpy.array(processor._changes(sequences, ids, width))

    return changes_of


def whisper_lm(model, tokenizer, weight, bonus):
    """De Zuazo et al. (2025): each step adds the whole text's log10 probability, and a bonus a word."""
    end = tokenizer.eos_token_id

    def change_of(tokens):
        text = text_of(tokens, tokenizer) if sum(token < end for token in tokens) >= 4 else ""
        return weight * (model(text) + bonus * len(text.split())) if text else 0

    def changes_of(sequences, ids):
        changes = numpy.full(ids.shape, -numpy.inf)
        for row, sequence in enumerate(sequences):
            changes[row, : BEAM + 1] = [
                change_of((*sequence, token)) for token in ids[row, : BEAM + 1].tolist()
            ]
        return changes

    return changes_of


def systems_of(names, builds, language, tokenizer):
    @cache
    def model(kind):
        return morphlm.load_model(builds / (language if kind == "morphs" else f"{language}-words"))

    @cache
    def processor(kind):
        return MorphLogitsProcessor(model(kind), tokenizer)

    @cache
    def score(text):
        return model("words").score(text, eos=text[-1] in "!?.")

    def system(kind, *weights):
        if kind == "own":
            return lambda sequences, ids: 0
        if kind == "whisper-lm":
            return whisper_lm(score, tokenizer, *map(float, weights))
        return fusion(processor(kind), len(tokenizer), *map(float, weights))

    return {name: system(*name.removeprefix("greedy-").split(":")) for name in names}


def main(name, encoded, recordings, language, builds, output, *names):
    model, tokenizer = AutoModelForSpeechSeq2Seq.from_pretrained(name), AutoTokenizer.from_pretrained(name)
    tokenizer.set_prefix_tokens(language=language, task="transcribe", predict_timestamps=False)
    pack_weights(model)
    prompt = tuple(tokenizer.prefix_tokens)
    systems = systems_of(names, Path(builds), language, tokenizer)
    Path(output).mkdir(parents=True, exist_ok=True)
    for path in sorted(Path(recordings).glob("*.opus")):
        saved = Path(output, f"{path.stem}.json")
        lists = json.loads(saved.read_text()) if saved.exists() else {}
        network = Network(model, Path(encoded, f"{path.stem}.pt"), prompt)
        searches = {
            name: Search(
                prompt, tokenizer.eos_token_id, 1 if name.startswith("greedy-") else BEAM, changes_of
            )
            for name, changes_of in systems.items()
            if name not in lists
        }
        while running := [search for search in searches.values() if search.running]:
            network.candidates_after([sequence for search in running for sequence, _ in search.running])
            for search in running:
                search.step(network)
        for name, search in searches.items():
            lists[name] = [
                {
                    "text": text_of(sequence, tokenizer).strip(),
                    "tokens": len(sequence) - len(prompt),
                    "score": score * (len(sequence) - len(prompt)),
                }
                for sequence, score in search.finished
            ]
        network.save()
        saved.write_text(json.dumps(lists, ensure_ascii=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
