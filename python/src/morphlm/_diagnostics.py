"""Errors as exceptions and notes as warnings, each with its code."""

import logging
import sys
import warnings
from pathlib import Path
from typing import Any

_PACKAGE = str(Path(__file__).parent)


class _Diagnostic(Exception):
    def __init__(
        self,
        message: str,
        code: str = "unexpected",
        remedy: str = "",
        file: str | None = None,
        line: int | None = None,
        option: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        """The whole text for a person: place, cause and remedy."""
        self.code = code
        """What kind it is. Codes are stable, and wording is not."""
        self.remedy = remedy
        self.file = file
        self.line = line
        """Counted from 1."""
        self.option = option
        """The first option that the message names."""


class MorphlmError(_Diagnostic):
    """A fault that the user can mend. Each is also a `ValueError`, an `OSError` or a `RuntimeError`."""


class MorphlmWarning(_Diagnostic, UserWarning):
    """Something that you should know, which does not stop the work."""


class InvalidValueError(MorphlmError, ValueError):
    pass


class MissingFileError(MorphlmError, FileNotFoundError):
    pass


class FileError(MorphlmError, OSError):
    pass


class ProcessError(MorphlmError, RuntimeError):
    pass


_CLASSES: dict[str, type[MorphlmError]] = {
    "file-not-found": MissingFileError,
    **dict.fromkeys(["file-access", "disk-full", "locked"], FileError),
    **dict.fromkeys(
        ["node-missing", "node-stopped", "out-of-memory", "slurm-failed", "unexpected"], ProcessError
    ),
}


def exception_of(diagnostic: dict[str, Any]) -> MorphlmError:
    return _CLASSES.get(diagnostic["code"], InvalidValueError)(**diagnostic)


def error_of(code: str, cause: str, remedy: str) -> MorphlmError:
    """`cause` and `remedy` are sentences without their last full stop."""
    return exception_of(diagnostic_of(code, cause, remedy))


def diagnostic_of(code: str, cause: str, remedy: str) -> dict[str, Any]:
    return {"code": code, "message": f"{cause}. {remedy}.", "remedy": f"{remedy}."}


def warn(diagnostic: dict[str, Any], is_status: bool = False) -> None:
    """A note that only says how the work goes is logged. Any other is a warning at the user's own line."""
    if is_status:
        logging.getLogger("morphlm").info(diagnostic["message"])
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(MorphlmWarning(**diagnostic), stacklevel=level)
