"""Writes and reads the messages that `bin/bridge/protocol.ts` describes."""

import json
import math
import os
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from ._diagnostics import error_of

if TYPE_CHECKING:
    from ._arrays import Floats

PROTOCOL = {"version": 1, "mostJsonBytes": 2**28, "mostArrayBytes": 2**31 - 1}
_Text = TypeVar("_Text", bound=str | bytes)
_PREFIX = struct.Struct("<II")
# An answer is never longer than the longest string in Node.
_MOST_ANSWER_BYTES = 2**30


def encode(request: dict[str, Any], arrays: "Sequence[Floats]" = ()) -> list[bytes | memoryview]:
    """The pieces of a request. An array is not copied."""
    pieces: list[bytes | memoryview] = []
    for array in arrays:
        pieces += [array.reshape(-1).data.cast("B"), bytes(-array.nbytes % 8)]
    if arrays:
        request = {**request, "arrays": [{"itemBytes": one.itemsize, "dims": one.shape} for one in arrays]}
    text, size = _ENCODER.encode(request).encode(), sum(map(len, pieces))
    if len(text) > PROTOCOL["mostJsonBytes"] or size > PROTOCOL["mostArrayBytes"]:
        raise error_of(
            "over-limit", "one call takes at most 256 MB of text and 2 GB of arrays", "Give it in parts"
        )
    return [_PREFIX.pack(len(text), size) + text, *pieces]


def decode(read: Callable[[int], bytes]) -> dict[str, Any]:
    """The next message. `read` gives exactly as many bytes as it is asked for."""
    length, size = _PREFIX.unpack(read(_PREFIX.size))
    if length > _MOST_ANSWER_BYTES or size != 0:
        raise EOFError("something else wrote to its output")
    message: dict[str, Any] = json.loads(read(length))
    return message


def plain(value: Any) -> Any:
    """A value as JSON can hold it. What it cannot hold becomes text, which the core refuses by name."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else json.dumps(value)
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    return repr(value)


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """An option that is `None` is not given."""
    return {name: plain(value) for name, value in options.items() if value is not None}


def texts_of(texts: Iterable[_Text]) -> list[_Text]:
    """One string would be taken for a list of its letters."""
    if isinstance(texts, str | bytes):
        raise error_of("invalid-argument", "one string was given for a list of them", "Put it in a list")
    return list(texts)


_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=plain)
