"""What a decoder gives."""

from typing import Any, NamedTuple


class Word(NamedTuple):
    word: str
    start: float
    """In seconds, as `end` is."""
    end: float
    confidence: float


class Hypothesis(NamedTuple):
    """A text of the n-best list. Its scores are natural logarithms."""

    text: str
    score: float
    acoustic: float
    language: float


class Transcript(NamedTuple):
    text: str
    words: list[Word]
    nbest: list[Hypothesis]
    """The best first."""


class PartialTranscript(NamedTuple):
    """What a stream has heard so far."""

    stable: str
    """The words that will not change. It only ever grows."""
    pending: str
    """The best guess at the words after those."""
    new_words: list[Word]
    """The words that this chunk made stable."""

    @property
    def text(self) -> str:
        return f"{self.stable} {self.pending}".strip()


def words_of(rows: list[dict[str, Any]]) -> list[Word]:
    return [
        Word(row["word"], float(row["start"]), float(row["end"]), float(row["confidence"])) for row in rows
    ]


def transcript_of(answer: dict[str, Any]) -> Transcript:
    return Transcript(
        answer["text"], words_of(answer["words"]), [Hypothesis(**row) for row in answer["nbest"]]
    )
