import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

from .. import kenlm
from .._diagnostics import diagnostic_of, error_of, warn
from .._files import StrPath
from . import _folder
from .constants import DEFAULT_UNK_LOGP_OFFSET


class LanguageModel:
    """A model with its weights. `alpha` and `beta` default to those of `morphlm decode`.

    `unigrams` and `unk_score_offset` have no effect: the model lists its own words, and an unknown word
    pays for each of its letters.
    """

    JSON_ATTRS = ("alpha", "beta", "unk_score_offset", "score_boundary")

    def __init__(
        self,
        kenlm_model: Any,
        unigrams: Collection[str] | None = None,
        alpha: float | None = None,
        beta: float | None = None,
        unk_score_offset: float = DEFAULT_UNK_LOGP_OFFSET,
        score_boundary: bool = True,
    ) -> None:
        # The kenlm module's own model is loaded again from its file.
        self._kenlm_model = (
            kenlm_model if isinstance(kenlm_model, kenlm.Model) else kenlm.Model(kenlm_model.path)
        )
        usual = self._kenlm_model._remote.about
        self.alpha, self.beta = float(usual["lmWeight"]), float(-usual["insertionPenalty"])
        self.unk_score_offset, self.score_boundary = DEFAULT_UNK_LOGP_OFFSET, score_boundary
        self.reset_params(alpha=alpha, beta=beta, unk_score_offset=unk_score_offset)

    @property
    def order(self) -> int:
        return self._kenlm_model.order

    def reset_params(
        self,
        alpha: float | None = None,
        beta: float | None = None,
        unk_score_offset: float | None = None,
        score_boundary: bool | None = None,
    ) -> None:
        if unk_score_offset not in (None, self.unk_score_offset):
            cause = "'unk_score_offset' has no effect, since an unknown word pays for each of its letters"
            warn(diagnostic_of("default-used", cause, "Leave it out"))
        for name, value in zip(self.JSON_ATTRS, (alpha, beta, unk_score_offset, score_boundary), strict=True):
            if value is not None:
                setattr(self, name, bool(value) if name == "score_boundary" else float(value))

    @property
    def serializable_attrs(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.JSON_ATTRS}

    def save_to_dir(self, filepath: StrPath, unigram_encoding: str | None = None) -> None:
        """The folder must be new or empty, or one that this wrote."""
        model = self._kenlm_model
        if model._remote.has_changed():
            cause = f"{model._remote.path} has changed since it was loaded, so another model would be saved"
            raise error_of("mismatched-inputs", cause, "Build the decoder again")
        words = model._remote.call("words")
        _folder.save_model(
            filepath, os.fsdecode(model.path), self.serializable_attrs, words, unigram_encoding
        )

    @staticmethod
    def parse_directory_contents(filepath: StrPath) -> dict[str, str]:
        paths = {"json_attrs": _folder.ATTRS, "unigrams": _folder.UNIGRAMS}
        found = {key: str(Path(filepath, name)) for key, name in paths.items()}
        return {**found, "kenlm": str(_folder.find_model(filepath))}

    @classmethod
    def load_from_dir(cls, filepath: StrPath, unigram_encoding: str | None = None) -> "LanguageModel":
        """Reads what this or pyctcdecode wrote."""
        model, attrs = _folder.find_model(filepath), _folder.read_table(Path(filepath, _folder.ATTRS))
        return cls(kenlm.Model(model), **{name: attrs[name] for name in cls.JSON_ATTRS if name in attrs})


class MultiLanguageModel:
    def __init__(self, language_models: object) -> None:
        raise error_of(
            "unsupported", "a decoder takes one language model", 'Make them one with "morphlm.mix"'
        )
