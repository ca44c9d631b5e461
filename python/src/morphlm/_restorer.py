import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._files import StrPath
from ._loaded import Loaded
from ._protocol import plain
from ._remote import Remote, absolute
from ._transcripts import Word, words_of


class Restorer(Loaded):
    """The capitals, punctuation and style of numbers that a build has learned."""

    def restore(self, text: str) -> str:
        """Each line is an utterance."""
        return str(self._remote.call("restore", [text]))

    def restore_words(self, words: Iterable[Sequence[Any] | Mapping[str, Any]]) -> list[Word]:
        """One utterance, such as the `words` of a decoder's transcript. A missing confidence is 1."""
        named = (
            word if isinstance(word, Mapping) else dict(zip(Word._fields, word, strict=False))
            for word in words
        )
        rows = [plain({"confidence": 1.0, **word}) for word in named]
        return words_of(self._remote.call("restoreWords", rows))


def load_restorer(
    folder: StrPath,
    *,
    digits: bool = True,
    boost: StrPath | Sequence[str] | Mapping[str, float] | None = None,
    inflect: bool = False,
    encoding: str | None = None,
    strict: bool = False,
) -> Restorer:
    """`folder` was built with `written`. The terms of `boost` keep the capitals that they are listed with."""
    terms = absolute(boost) if isinstance(boost, str | os.PathLike) else boost
    options = {"digits": digits, "boost": terms, "inflect": inflect, "encoding": encoding, "strict": strict}
    return Restorer(Remote("restorer", absolute(folder), options).open())
