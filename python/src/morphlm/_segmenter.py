import functools
from collections.abc import Iterable

from ._files import StrPath
from ._loaded import Loaded
from ._protocol import texts_of
from ._remote import Remote, absolute


class Segmenter(Loaded):
    """A segmenter in memory. `load_segmenter` makes one."""

    def tokens(self, line: str) -> list[str]:
        """The marked tokens of a line of raw text."""
        return self.tokens_batch([line])[0]

    def tokens_batch(self, lines: Iterable[str]) -> list[list[str]]:
        """The same for many lines, in one call to Node."""
        tokens: list[list[str]] = self._remote.call("tokens", texts_of(lines))
        return tokens

    def morphs(self, line: str) -> list[list[str]]:
        """The morphs of each word of a line of raw text."""
        morphs: list[list[str]] = self._remote.call("morphs", [line])
        return morphs

    def units(self) -> list[str]:
        """Every token that it can write for words of known letters."""
        units: list[str] = self._remote.call("units")
        return units


def load_segmenter(path: StrPath, *, marker: str | None = None, strict: bool = False) -> Segmenter:
    """Loads a build folder or a segmenter's file. The default `marker` is the build's, or else "w"."""
    return Segmenter(Remote("segmenter", absolute(path), {"marker": marker, "strict": strict}).open())


def join_words(tokens: Iterable[str], *, marker: str | None = None) -> list[str]:
    """The words that the tokens of one sentence make."""
    words: list[str] = _library().call("joinWords", [texts_of(tokens)], {"marker": marker})
    return words


@functools.cache
def _library() -> Remote:
    return Remote("library")
