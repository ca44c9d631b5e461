import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, TypedDict

from ._arrays import Logits, floats_of
from ._files import StrPath
from ._loaded import Loaded
from ._model import Model
from ._remote import Remote, absolute
from ._transcripts import PartialTranscript, Transcript, transcript_of, words_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _SearchOptions(TypedDict, total=False):
    lm_weight: float | None
    insertion_penalty: float | None
    beam: int | None
    nbest: int | None
    boost_weight: float | None
    inflect: bool | None
    frame_shift: float | None
    confidence_temperature: float | None
    confidence_bias: float | None
    strict: bool


class UtteranceOptions(_SearchOptions, total=False):
    """The flags of `morphlm decode`, for one call. Each default is what the decoder was loaded with."""

    boost: Iterable[str] | Mapping[str, float] | None


class DecoderOptions(_SearchOptions, total=False):
    boost: StrPath | Iterable[str] | Mapping[str, float] | None
    blank: str | int | None
    separator: str | None
    labels_lang: str | None
    marker: str | None
    encoding: str | None


class Stream:
    """One utterance or recording that comes in chunks. `Decoder.stream` makes one."""

    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        self._stable = ""
        self._lock = threading.Lock()

    def push(self, chunk: Logits) -> PartialTranscript:
        """`chunk` is any number of frames."""
        with self._lock:
            arrays = [floats_of(chunk)]
            try:
                answer = self._remote.call("push", arrays=arrays)
            finally:
                self._remote.has_state = True
            words = words_of(answer["newWords"])
            if words:
                self._stable += (" " if self._stable else "") + " ".join(word.word for word in words)
            return PartialTranscript(self._stable, answer["pending"], words)

    def finish(self) -> Transcript:
        """Ends the stream, and gives what `decode` gives for all its chunks together."""
        return transcript_of(self._remote.call("finish"))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a stream cannot be pickled or copied: pass the decoder, and start the stream there")


class Decoder(Loaded):
    """A language model and a CTC model's labels in memory. `load_decoder` makes one."""

    def __init__(self, remote: Remote, own_model: Remote | None) -> None:
        super().__init__(remote)
        self._own_model = own_model

    def decode(self, logits: Logits, **options: "Unpack[UtteranceOptions]") -> Transcript:
        """`logits` are one utterance's frames by labels: raw logits, log probabilities or probabilities."""
        return transcript_of(self._remote.call("decode", (), options, [floats_of(logits)]))

    def decode_batch(
        self,
        batch: Logits | Iterable[Logits],
        lengths: Iterable[int] | None = None,
        **options: "Unpack[UtteranceOptions]",
    ) -> list[Transcript]:
        """Decodes on all cores. `batch` is a list of utterances, or a padded array with its `lengths`."""
        is_padded = hasattr(batch, "shape")
        arrays = [floats_of(logits) for logits in ([batch] if is_padded else batch)]
        answers = self._remote.call("decodeBatch", [is_padded], {**options, "lengths": lengths}, arrays)
        return [transcript_of(answer) for answer in answers]

    def stream(self, **options: "Unpack[UtteranceOptions]") -> Stream:
        return Stream(Remote("stream", None, options, self._remote).open())

    def close(self) -> None:
        """Frees its memory now, and that of a model that it loaded itself. A later call loads it again."""
        super().close()
        if self._own_model:
            self._own_model.close()


def load_decoder(
    model: StrPath | Model,
    labels: StrPath | Sequence[str] | Mapping[str, Any],
    **options: "Unpack[DecoderOptions]",
) -> Decoder:
    """`model` is a build folder or a model file, or a loaded `Model`, which any number of decoders can share.

    `labels` is a file such as `vocab.json`, a list, or a table such as `tokenizer.get_vocab()`.
    """
    given: dict[str, Any] = {**options, "labels": labels}
    given |= {name: absolute(given[name]) for name in ("labels", "boost") if _is_path(given.get(name))}
    if isinstance(model, Model):
        return Decoder(Remote("decoder", None, given, model._remote).open(), None)
    own = Remote("model", absolute(model), {name: given.get(name) for name in ("encoding", "strict")})
    return Decoder(Remote("decoder", None, given, own).open(), own)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)
