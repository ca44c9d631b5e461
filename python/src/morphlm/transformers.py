"""A morph model inside the search of Whisper, or of any other model that Hugging Face's `generate` runs."""

import copy
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy
import torch
from transformers import LogitsProcessor
from transformers.modeling_outputs import BaseModelOutput

from ._diagnostics import error_of
from ._files import StrPath
from ._loaded import Loaded
from ._model import Model
from ._protocol import texts_of
from ._remote import Remote, absolute
from ._running import Progress, Summary

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

__all__ = ["MorphLogitsProcessor"]

_CANDIDATES = 50
# How the tokenizer writes this shows how its tokens spell spaces and letters beyond ASCII.
_SAMPLE = "the hyvää päivää öğleden zqxjv international привет мир"


class MorphLogitsProcessor(LogitsProcessor, Loaded):
    """Adds a language model's scores to the likeliest next tokens. `generate` takes it in `logits_processor`.

    `model` is a build folder, a model file, or a loaded `Model`. `tokenizer` is the recognizer's.
    """

    def __init__(
        self,
        model: StrPath | Model,
        tokenizer: Any,
        *,
        lm_weight: float | None = None,
        letter_bonus: float | None = None,
        boost: StrPath | Iterable[str] | Mapping[str, float] | None = None,
        boost_weight: float | None = None,
        inflect: bool | None = None,
        encoding: str | None = None,
        strict: bool = False,
    ) -> None:
        described = _described(getattr(tokenizer, "tokenizer", tokenizer))
        reading = {"encoding": encoding, "strict": strict}
        self._own_model = None if isinstance(model, Model) else Remote("model", absolute(model), reading)
        options = {
            **reading,
            "tokenizer": described,
            "lm_weight": lm_weight,
            "letter_bonus": letter_bonus,
            "boost": absolute(boost) if isinstance(boost, str | os.PathLike) else boost,
            "boost_weight": boost_weight,
            "inflect": inflect,
        }
        parent = model._remote if isinstance(model, Model) else self._own_model
        Loaded.__init__(self, Remote("fusion", None, options, parent).open())
        self.lm_weight: float = self._remote.about["lmWeight"]
        """The weight of the language model's natural logarithm. It may be changed between calls."""
        self.letter_bonus: float = self._remote.about["letterBonus"]
        """Is added to that logarithm for each letter."""

    def __call__(self, input_ids: torch.Tensor, scores: torch.Tensor) -> torch.Tensor:
        best, candidates = scores.topk(min(_CANDIDATES, scores.shape[-1]))
        changes = scores.new_tensor(self._changes(input_ids.cpu(), candidates.cpu(), scores.shape[-1]))
        # A token that was not scored must not gain by that.
        return (scores + changes.amin(-1, keepdim=True)).scatter_(-1, candidates, best + changes)

    def tune(
        self,
        model: Any,
        processor: Any,
        recordings: "Iterable[ArrayLike]",
        references: Iterable[str],
        *,
        on_progress: Callable[[Progress], None] | None = None,
        **generate_options: Any,
    ) -> Summary:
        """Sets the weights that give the fewest word errors, and returns them with `wer` and `wer_before`.

        `recordings` are arrays of samples at the processor's rate, and `references` their right texts.
        `generate_options`, such as `num_beams` and `language`, should be those that you will use.
        """
        if not hasattr(model, "generate") or not hasattr(processor, "feature_extractor"):
            cause = f"tune was given a {type(model).__name__} and a {type(processor).__name__}"
            raise error_of("invalid-argument", cause, "Give the recognizer's model, and then its processor")
        texts, sounds = texts_of(references), list(recordings)
        if len(texts) != len(sounds):
            cause = f"there are {len(sounds)} recordings and {len(texts)} references"
            raise error_of("mismatched-inputs", cause, "Give one reference for each recording")
        trial, decoded = copy.copy(self), list[dict[str, Any]]()
        others = generate_options.pop("logits_processor", None) or []
        options = {
            **generate_options,
            "logits_processor": [*(one for one in others if one is not self), trial],
        }
        encoded: dict[int, torch.Tensor] = {}
        while not (step := self._remote.call("tune", [texts, decoded], self._weights())).pop("isBest"):
            trial.lm_weight, trial.letter_bonus = step["lmWeight"], step["letterBonus"]
            heard = []
            for at in range(len(sounds)):
                tokens = model.generate(**_inputs(model, processor, sounds, at, encoded) | options)
                heard.append(processor.batch_decode(tokens, skip_special_tokens=True)[0])
                if on_progress:
                    on_progress(
                        Progress(f"tuning, pass {len(decoded) + 1}", "recordings", at + 1, len(sounds))
                    )
            decoded.append({**step, "texts": heard})
        self.lm_weight, self.letter_bonus = step["lmWeight"], step["letterBonus"]
        return Summary(step)

    def close(self) -> None:
        """Frees its memory now, and that of a model that it loaded itself. A later call loads it again."""
        super().close()
        if self._own_model:
            self._own_model.close()

    def _weights(self) -> dict[str, float]:
        return {"lm_weight": self.lm_weight, "letter_bonus": self.letter_bonus}

    def _changes(self, tokens: "ArrayLike", candidates: "ArrayLike", width: int) -> list[list[float]]:
        # The protocol carries floats, which hold any id exactly.
        arrays = [numpy.ascontiguousarray(ids).astype(numpy.float32) for ids in (tokens, candidates)]
        changes: list[list[float]] = self._remote.call("changes", [width], self._weights(), arrays)
        return changes


def _described(tokenizer: Any) -> dict[str, Any]:
    if not hasattr(tokenizer, "convert_ids_to_tokens"):
        cause = f"the tokenizer is of the type {type(tokenizer).__name__}"
        raise error_of("invalid-argument", cause, "Give one of Transformers, such as processor.tokenizer")
    ids = tokenizer(text_target=_SAMPLE, add_special_tokens=False)["input_ids"]
    return {
        "tokens": tokenizer.convert_ids_to_tokens(list(range(len(tokenizer)))),
        "special": tokenizer.all_special_ids,
        "sample": {
            "ids": ids,
            "text": tokenizer.decode(ids, skip_special_tokens=True, clean_up_tokenization_spaces=False),
        },
        "end": tokenizer.sep_token_id if tokenizer.eos_token_id is None else tokenizer.eos_token_id,
    }


def _inputs(
    model: Any, processor: Any, sounds: "list[ArrayLike]", at: int, encoded: dict[int, torch.Tensor]
) -> dict[str, Any]:
    """What `generate` takes for a recording. The encoder runs once for each that fits in its window."""
    if at not in encoded:
        extractor = processor.feature_extractor
        sound = numpy.asarray(sounds[at])
        if sound.ndim != 1 or sound.dtype.kind != "f":
            cause = f"recording {at} is not one channel of samples as floats"
            raise error_of("invalid-argument", cause, "Give arrays such as soundfile.read(path)[0]")
        is_long = len(sound) > getattr(extractor, "n_samples", len(sound))
        whole = {"truncation": False, "padding": "longest", "return_attention_mask": True} if is_long else {}
        features = extractor(sound, sampling_rate=extractor.sampling_rate, return_tensors="pt", **whole)
        features = features.to(device=model.device, dtype=model.dtype)
        if is_long:
            return {**features, "return_timestamps": True}
        with torch.no_grad():
            encoded[at] = model.get_encoder()(features[model.main_input_name]).last_hidden_state.cpu()
    # A search changes the object that it is given.
    return {"encoder_outputs": BaseModelOutput(last_hidden_state=encoded[at].to(model.device))}
