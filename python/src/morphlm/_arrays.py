"""NumPy arrays and torch tensors as the floats that the core reads."""

from typing import Any, TypeAlias

import numpy
from numpy.typing import NDArray

from ._diagnostics import error_of

Floats: TypeAlias = NDArray[numpy.floating[Any]]
Logits: TypeAlias = Any
"""A NumPy array, a torch tensor on any device, or whatever else NumPy can make an array of."""


def floats_of(logits: Logits, takes_integers: bool = False) -> Floats:
    if hasattr(logits, "detach"):
        logits = logits.detach().cpu()
        # NumPy has no bfloat16.
        if logits.is_floating_point() and logits.element_size() < 4:
            logits = logits.float()
    try:
        array = numpy.asarray(logits)
    except ValueError:
        raise error_of(
            "invalid-argument",
            "the logits have rows of different lengths",
            "Give one utterance, or a list to a batch call",
        ) from None
    if array.dtype.kind not in ("fiu" if takes_integers else "f"):
        raise error_of(
            "wrong-kind",
            f"the logits are of the type {array.dtype}, and not floats",
            "Give the model's scores, such as output.logits, before any argmax",
        )
    return numpy.asarray(array, numpy.float64 if array.itemsize > 4 else numpy.float32, order="C")
