import os
import weakref
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from .. import kenlm
from .._arrays import Logits, floats_of
from .._diagnostics import error_of
from .._files import StrPath
from .._protocol import plain, texts_of
from .._remote import Remote
from . import _folder
from ._original import Base, take_over_our_folders
from .alphabet import Alphabet
from .constants import DEFAULT_UNK_LOGP_OFFSET
from .language_model import LanguageModel

# No model looks further back than this.
_CONTEXT_WORDS = 12


class LMState(NamedTuple):
    """The last words of a beam. As `lm_start_state`, it lets the next utterance go on from them."""

    context: str


WordFrames: TypeAlias = tuple[str, tuple[int, int]]
OutputBeam: TypeAlias = tuple[str, LMState | None, list[WordFrames], float, float]
OutputBeamMPSafe: TypeAlias = tuple[str, list[WordFrames], float, float]


class BeamSearchDecoderCTC(Base):
    """An argument that is `None` has the default of `morphlm decode`.

    `prune_history` has no effect, since beams that agree in what the model remembers are always merged.
    Nor has `pool`: a batch runs on all cores in Node, where the threads share one copy of the model.
    """

    _ALPHABET_SERIALIZED_FILENAME = "alphabet.json"
    _LANGUAGE_MODEL_SERIALIZED_DIRECTORY = _folder.NAME

    def __init__(self, alphabet: Alphabet, language_model: LanguageModel | None = None) -> None:
        if not isinstance(language_model, LanguageModel | None):
            cause = "the language model is not morphlm's"
            raise error_of("invalid-argument", cause, "Import LanguageModel from morphlm.pyctcdecode")
        model = language_model._kenlm_model._remote if language_model else Remote("model")
        remote = Remote("decoder", None, {"labels": alphabet.labels}, model).open()
        self.__setstate__((alphabet, language_model, remote))

    def __getstate__(self) -> tuple[Alphabet, LanguageModel | None, Remote]:
        return self._alphabet, self._language_model, self._remote

    def __setstate__(self, state: tuple[Alphabet, LanguageModel | None, Remote]) -> None:
        self._alphabet, language_model, self._remote = state
        self._idx2vocab, self._is_bpe = dict(enumerate(self._alphabet.labels)), self._alphabet.is_bpe
        # Hugging Face's processor finds the model, and sets its weights, by this key.
        self._model_key = os.urandom(16)
        self.model_container[self._model_key] = language_model
        weakref.finalize(self, self.model_container.pop, self._model_key, None)

    @property
    def _language_model(self) -> LanguageModel | None:
        if self._model_key not in self.model_container:
            raise error_of("invalid-argument", "the decoder has been cleaned up", "Build a new one")
        model: LanguageModel | None = self.model_container[self._model_key]
        return model

    def reset_params(
        self,
        alpha: float | None = None,
        beta: float | None = None,
        unk_score_offset: float | None = None,
        lm_score_boundary: bool | None = None,
    ) -> None:
        if self._language_model:
            self._language_model.reset_params(alpha, beta, unk_score_offset, lm_score_boundary)

    def cleanup(self) -> None:
        """Frees the model's memory."""
        self.model_container.pop(self._model_key, None)
        if self._remote.parent:
            self._remote.parent.close()

    @classmethod
    def clear_class_models(cls) -> None:
        cls.model_container.clear()

    def decode(
        self,
        logits: Logits,
        beam_width: int | None = None,
        beam_prune_logp: float | None = None,
        token_min_logp: float | None = None,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float | None = None,
        lm_start_state: LMState | None = None,
    ) -> str:
        search = _Search(
            beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight, lm_start_state
        )
        return self._beams([logits], search, wants_all=False)[0][0][0]

    def decode_batch(
        self,
        pool: object,
        logits_list: Iterable[Logits],
        beam_width: int | None = None,
        beam_prune_logp: float | None = None,
        token_min_logp: float | None = None,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float | None = None,
    ) -> list[str]:
        search = _Search(beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight)
        return [beams[0][0] for beams in self._beams(logits_list, search, wants_all=False)]

    def decode_beams(
        self,
        logits: Logits,
        beam_width: int | None = None,
        beam_prune_logp: float | None = None,
        token_min_logp: float | None = None,
        prune_history: bool = False,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float | None = None,
        lm_start_state: LMState | None = None,
    ) -> list[OutputBeam]:
        """Each beam is its text, state, words with their frames, acoustic score and whole score."""
        search = _Search(
            beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight, lm_start_state
        )
        (beams,) = self._beams([logits], search, wants_all=True)
        before = lm_start_state.context if lm_start_state else ""

        def state_after(text: str) -> LMState | None:
            words = f"{before} {text}".rsplit(maxsplit=_CONTEXT_WORDS)[-_CONTEXT_WORDS:]
            return LMState(" ".join(words)) if self._language_model else None

        return [(text, state_after(text), words, acoustic, score) for text, words, acoustic, score in beams]

    def decode_beams_batch(
        self,
        pool: object,
        logits_list: Iterable[Logits],
        beam_width: int | None = None,
        beam_prune_logp: float | None = None,
        token_min_logp: float | None = None,
        prune_history: bool = False,
        hotwords: Iterable[str] | None = None,
        hotword_weight: float | None = None,
    ) -> list[list[OutputBeamMPSafe]]:
        """The same without the states."""
        search = _Search(beam_width, beam_prune_logp, token_min_logp, hotwords, hotword_weight)
        return self._beams(logits_list, search, wants_all=True)

    def _beams(
        self, batch: Iterable[Logits], search: "_Search", wants_all: bool
    ) -> list[list[OutputBeamMPSafe]]:
        if not isinstance(search.start, LMState | None):
            cause = "'lm_start_state' is not one of this decoder's"
            raise error_of("invalid-option", cause, "Give the state of a beam from decode_beams")
        model = self._language_model
        options = {
            "beam": search.beam_width,
            "boost": None if search.hotwords is None else texts_of(search.hotwords),
            "boost_weight": search.hotword_weight,
            "lm_weight": model.alpha if model else 0,
            "insertion_penalty": -model.beta if model else 0,
        }
        arguments = {
            "wantsAll": wants_all,
            "beamPruneLogp": search.beam_prune_logp,
            "tokenMinLogp": search.token_min_logp,
            "isSentence": bool(model.score_boundary) if model else True,
            "context": search.start.context if search.start else "",
        }
        answers = self._remote.call(
            "decodeBeams", [plain(arguments)], options, [floats_of(one, takes_integers=True) for one in batch]
        )
        return [
            [
                (text, [(word, (start, end)) for word, start, end in words], float(acoustic), float(score))
                for text, words, acoustic, score in beams
            ]
            for beams in answers
        ]

    def save_to_dir(self, filepath: StrPath) -> None:
        Path(filepath).mkdir(parents=True, exist_ok=True)
        if self._language_model:
            self._language_model.save_to_dir(Path(filepath, _folder.NAME))
        Path(filepath, self._ALPHABET_SERIALIZED_FILENAME).write_text(self._alphabet.dumps())

    @staticmethod
    def parse_directory_contents(filepath: StrPath) -> dict[str, str | None]:
        alphabet = Path(filepath, BeamSearchDecoderCTC._ALPHABET_SERIALIZED_FILENAME)
        model = Path(filepath, _folder.NAME)
        if not alphabet.is_file():
            raise error_of("wrong-kind", f"{filepath} has no {alphabet.name}", "Give what save_to_dir wrote")
        return {"alphabet": str(alphabet), "language_model": str(model) if model.exists() else None}

    @classmethod
    def load_from_dir(cls, filepath: StrPath, unigram_encoding: str | None = None) -> "BeamSearchDecoderCTC":
        """Reads what this or pyctcdecode wrote."""
        paths = cls.parse_directory_contents(filepath)
        alphabet = Alphabet.loads(Path(str(paths["alphabet"])).read_text("utf-8"))
        folder = paths["language_model"]
        return cls(alphabet, LanguageModel.load_from_dir(folder) if folder else None)

    @classmethod
    def load_from_hf_hub(
        cls, model_id: str, cache_dir: str | None = None, **kwargs: Any
    ) -> "BeamSearchDecoderCTC":
        """It needs the package `huggingface_hub`."""
        from huggingface_hub import snapshot_download

        kwargs.setdefault("allow_patterns", [cls._ALPHABET_SERIALIZED_FILENAME, f"{_folder.NAME}/*"])
        return cls.load_from_dir(snapshot_download(model_id, cache_dir=cache_dir, **kwargs))


class _Search(NamedTuple):
    beam_width: int | None
    beam_prune_logp: float | None
    token_min_logp: float | None
    hotwords: Iterable[str] | None
    hotword_weight: float | None
    start: LMState | None = None


def build_ctcdecoder(
    labels: Iterable[str],
    kenlm_model_path: StrPath | None = None,
    unigrams: Collection[str] | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    unk_score_offset: float = DEFAULT_UNK_LOGP_OFFSET,
    lm_score_boundary: bool = True,
) -> BeamSearchDecoderCTC:
    """`labels` are in the order of the columns. The model is a build folder, or an ARPA or KenLM file."""
    alphabet = Alphabet.build_alphabet(labels)
    if kenlm_model_path is None:
        return BeamSearchDecoderCTC(alphabet)
    model = kenlm.Model(kenlm_model_path)
    return BeamSearchDecoderCTC(
        alphabet, LanguageModel(model, unigrams, alpha, beta, unk_score_offset, lm_score_boundary)
    )


take_over_our_folders(BeamSearchDecoderCTC.load_from_dir)
