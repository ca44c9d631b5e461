"""The interface of the kenlm module. A model may also be a build folder, which takes raw text."""

import enum
import functools
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ._diagnostics import FileError, MorphlmError
from ._loaded import Loaded
from ._protocol import texts_of
from ._remote import Remote, absolute

__all__ = ["ARPALoadComplain", "Config", "FullScoreReturn", "LanguageModel", "LoadMethod", "Model", "State"]

# A search asks for the same word in the same state again and again.
_REMEMBERED_STEPS = 1 << 16


class LoadMethod(enum.IntEnum):
    LAZY = 0
    POPULATE_OR_LAZY = 1
    POPULATE_OR_READ = 2
    READ = 3
    PARALLEL_READ = 4


class ARPALoadComplain(enum.IntEnum):
    ALL = 0
    EXPENSIVE = 1
    NONE = 2


@dataclass
class Config:
    """It has no effect: a model is always read whole, and nothing is printed."""

    load_method: int = LoadMethod.POPULATE_OR_READ
    show_progress: bool = True
    arpa_complain: int = ARPALoadComplain.ALL


class FullScoreReturn(NamedTuple):
    log_prob: float
    ngram_length: int
    oov: bool


@dataclass(order=True, unsafe_hash=True)
class State:
    """As much of a history as can still matter. It can be compared, hashed, copied and pickled."""

    _context: tuple[str, ...] = ()


class Model(Loaded):
    """An ARPA or KenLM file, or a build folder. Scores are in base 10."""

    def __init__(self, path: str | bytes | os.PathLike[str], config: Config | None = None) -> None:
        self.path = os.fsencode(absolute(path))
        try:
            remote = Remote("model", absolute(path)).open()
        except MorphlmError as error:
            # The kenlm module raises OSError for any model that it cannot read.
            raise (FileError(**vars(error)) if isinstance(error, ValueError) else error) from None
        self.__setstate__({"path": self.path, "_remote": remote})

    @property
    def order(self) -> int:
        return int(self._remote.about["order"])

    def score(self, sentence: str | bytes, bos: bool = True, eos: bool = True) -> float:
        return self.score_batch([sentence], bos, eos)[0]

    def score_batch(
        self, sentences: Iterable[str | bytes], bos: bool = True, eos: bool = True
    ) -> list[float]:
        """Many sentences in one call to Node, which is far quicker. The kenlm module has no such call."""
        texts = [_text_of(sentence) for sentence in texts_of(sentences)]
        return list(
            map(float, self._remote.call("scoreSentences", texts, {"bos": bool(bos), "eos": bool(eos)}))
        )

    def perplexity(self, sentence: str | bytes) -> float:
        return float(10.0 ** (-self.score(sentence) / (len(_words_of(sentence)) + 1)))

    def full_scores(
        self, sentence: str | bytes, bos: bool = True, eos: bool = True
    ) -> Iterator[tuple[float, int, bool]]:
        """For each word: its score, the length of the n-gram that gave it, and whether it is unknown."""
        words = _words_of(sentence) + (["</s>"] if eos else [])
        answer = self._remote.call("scoreWords", [["<s>"] if bos else [], words])
        return ((float(score), length, is_unknown) for score, length, is_unknown in answer["scores"])

    def BeginSentenceWrite(self, state: State) -> None:
        _checked(state)._context = ("<s>",)

    def NullContextWrite(self, state: State) -> None:
        _checked(state)._context = ()

    def BaseScore(self, in_state: State, word: str, out_state: State) -> float:
        score, out_state._context = self._step(_checked(in_state)._context, word, self._remote.stamp)
        return score.log_prob

    def BaseFullScore(self, in_state: State, word: str, out_state: State) -> FullScoreReturn:
        score, out_state._context = self._step(_checked(in_state)._context, word, self._remote.stamp)
        return score

    def __contains__(self, word: str | bytes) -> bool:
        return bool(self._remote.call("knows", [_text_of(word)]))

    def __repr__(self) -> str:
        return f"<Model from {Path(os.fsdecode(self.path)).name}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_step"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._step = functools.lru_cache(_REMEMBERED_STEPS)(functools.partial(_step, self._remote))


class LanguageModel(Model):
    """An older name of `Model`."""


def _checked(state: State) -> State:
    if not isinstance(state, State):
        raise TypeError("the state is not morphlm's: import both kenlm and pyctcdecode from morphlm")
    return state


def _step(
    remote: Remote, context: tuple[str, ...], word: str, stamp: object
) -> tuple[FullScoreReturn, tuple[str, ...]]:
    """`stamp` keeps the answers of a file that has changed apart."""
    answer = remote.call("scoreWords", [context, [_text_of(word)]])
    ((score, length, is_unknown),) = answer["scores"]
    return FullScoreReturn(float(score), length, is_unknown), tuple(answer["context"])


def _text_of(text: str | bytes) -> str:
    if isinstance(text, str):
        return text
    if isinstance(text, bytes):
        return text.decode(errors="replace")
    raise TypeError(f"expected a string, and not {type(text).__name__}")


def _words_of(sentence: str | bytes) -> list[str]:
    """Bytes split at ASCII's white space alone, as in KenLM."""
    return [word.decode() for word in _text_of(sentence).encode().split()]
