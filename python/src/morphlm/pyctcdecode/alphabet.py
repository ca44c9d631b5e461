"""Labels as pyctcdecode's `alphabet.json` spells them, which Hugging Face's processor checks."""

import json
import re
from collections.abc import Iterable, Mapping

from .._diagnostics import error_of

BPE_TOKEN = "▁"
UNK_TOKEN = "⁇"
UNK_BPE_TOKEN = "▁⁇▁"
BLANK_TOKEN_PTN = re.compile(r"(?i)[<\[]pad[>\]]$")
UNK_TOKEN_PTN = re.compile(r"(?i)[<\[]unk[>\]]$")


class Alphabet:
    """The blank is "", and the separator of words " " or, among pieces, a "▁" at the start."""

    def __init__(self, labels: Iterable[str], is_bpe: bool) -> None:
        self.labels, self.is_bpe = list(labels), is_bpe

    @classmethod
    def build_alphabet(cls, labels: Iterable[str]) -> "Alphabet":
        # A tokenizer's table need not be in the order of its ids.
        given = sorted(labels, key=labels.__getitem__) if isinstance(labels, Mapping) else list(labels)
        if len(set(given)) < len(given):
            raise error_of("duplicate-entry", "a label is listed twice", "Give each column's label once")
        is_bpe = any(label.startswith(("##", BPE_TOKEN)) for label in given)
        names = {label: "" for label in given if BLANK_TOKEN_PTN.match(label)}
        if not is_bpe and not names and "" not in given:
            names["_"] = ""
        if not is_bpe and " " not in given:
            names["|"] = " "
        names |= {
            label: UNK_BPE_TOKEN if is_bpe else UNK_TOKEN for label in given if UNK_TOKEN_PTN.match(label)
        }
        is_wordpiece = any(label.startswith("##") for label in given)
        spelled = [names.get(label, _as_sentencepiece(label) if is_wordpiece else label) for label in given]
        return cls(spelled if "" in spelled else [*spelled, ""], is_bpe)

    def dumps(self) -> str:
        return json.dumps({"labels": self.labels, "is_bpe": self.is_bpe})

    @classmethod
    def loads(cls, s: str) -> "Alphabet":
        stored = json.loads(s)
        if not isinstance(stored, dict) or stored.keys() != {"labels", "is_bpe"}:
            raise error_of("wrong-kind", "this is no alphabet.json", 'Give one with "labels" and "is_bpe"')
        return cls(**stored)


def _as_sentencepiece(label: str) -> str:
    if label.startswith("##"):
        return label[2:]
    return label if re.fullmatch(r"|▁.*|[<\[].+[>\]]", label) else BPE_TOKEN + label
