from collections.abc import Iterable
from typing import NamedTuple

from ._files import StrPath
from ._loaded import Loaded
from ._protocol import plain, texts_of
from ._remote import Remote, absolute


class TokenScore(NamedTuple):
    token: str
    log_prob: float
    """In base 10."""
    order: int
    """That of the n-gram that gave the probability, or 0 for an unknown token."""


class Model(Loaded):
    """A language model in memory. A build folder's takes raw text, and an ARPA or KenLM file tokens."""

    @property
    def order(self) -> int:
        return int(self._remote.about["order"])

    def score(self, line: str, *, bos: bool = True, eos: bool = True) -> float:
        """The line's log10 probability. `bos` and `eos` say whether it starts and ends a sentence."""
        return self.score_batch([line], bos=bos, eos=eos)[0]

    def score_batch(self, lines: Iterable[str], *, bos: bool = True, eos: bool = True) -> list[float]:
        """The same for many lines, in one call to Node."""
        return list(map(float, self._remote.call("score", texts_of(lines), {"bos": bos, "eos": eos})))

    def score_tokens(self, line: str, *, bos: bool = True, eos: bool = True) -> list[TokenScore]:
        rows = self._remote.call("scoreTokens", [line], {"bos": bos, "eos": eos})
        return [TokenScore(row["token"], float(row["logProb"]), row["order"]) for row in rows]

    def rescore(
        self,
        hypotheses: Iterable[tuple[str, float]],
        *,
        lm_weight: float | None = None,
        insertion_penalty: float | None = None,
    ) -> list[tuple[str, float]]:
        """Reranks one utterance's texts and scores as `morphlm rescore` does, and gives the best first."""
        weights = {"lm_weight": lm_weight, "insertion_penalty": insertion_penalty}
        ranked = self._remote.call("rerank", plain(list(hypotheses)), weights)
        return [(text, float(score)) for text, score in ranked]


def load_model(path: StrPath, *, encoding: str | None = None, strict: bool = False) -> Model:
    """Loads a build folder, or an ARPA or KenLM file."""
    return Model(Remote("model", absolute(path), {"encoding": encoding, "strict": strict}).open())
