"""How our decoder fits in where pyctcdecode itself is installed."""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _folder

# Hugging Face's processor takes only an instance of pyctcdecode's class.
if not TYPE_CHECKING and importlib.util.find_spec("pyctcdecode"):
    from pyctcdecode import BeamSearchDecoderCTC as Base
else:

    class Base:
        model_container: Any = {}  # noqa: RUF012


def take_over_our_folders(load: Callable[..., Any]) -> None:
    """The processor loads a saved decoder through pyctcdecode's class. Other folders go their old way."""
    theirs = vars(Base).get("load_from_dir")
    if theirs is None:
        return

    def load_from_dir(cls: type, filepath: str, *args: Any, **kwargs: Any) -> Any:
        if _folder.is_ours(Path(filepath, _folder.NAME)):
            return load(filepath, *args, **kwargs)
        return theirs.__func__(cls, filepath, *args, **kwargs)

    setattr(Base, "load_from_dir", classmethod(load_from_dir))  # noqa: B010
