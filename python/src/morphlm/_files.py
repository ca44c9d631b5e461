"""A command's inputs and outputs. Node's standard streams are taken, so open files go by way of paths."""

import contextlib
import io
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]
File: TypeAlias = StrPath | IO[str] | IO[bytes]
"""A path, "-" for a standard stream, or an open file such as `io.StringIO`."""
Files: TypeAlias = File | Sequence[File]


class Staging:
    def __init__(self, stack: contextlib.ExitStack) -> None:
        self._stack = stack
        self._outputs: list[tuple[Path, IO[Any]]] = []

    def input(self, given: Any) -> Any:
        """A path for each open file in `given`. Anything else stays as it is."""
        if isinstance(given, list | tuple):
            return [self.input(item) for item in given]
        source = sys.stdin.buffer if _is_dash(given) else given
        if not hasattr(source, "read"):
            return given
        path = self._new_path("input")
        with path.open("wb") as copy:
            while chunk := source.read(1 << 20):
                copy.write(chunk.encode() if isinstance(chunk, str) else chunk)
        return path

    def output(self, given: Any) -> Any:
        target = sys.stdout if _is_dash(given) else given
        if not hasattr(target, "write"):
            return given
        self._outputs.append((self._new_path("output"), target))
        return self._outputs[-1][0]

    def deliver(self) -> None:
        for path, target in self._outputs:
            is_text = isinstance(target, io.TextIOBase) or hasattr(target, "encoding")
            with path.open(encoding="utf-8", newline="") if is_text else path.open("rb") as written:
                shutil.copyfileobj(written, target)

    def _new_path(self, name: str) -> Path:
        return Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="morphlm-")), name)


@contextlib.contextmanager
def staging() -> Iterator[Staging]:
    """Open files get their output only if the command succeeds."""
    with contextlib.ExitStack() as stack:
        files = Staging(stack)
        yield files
        files.deliver()


def _is_dash(given: Any) -> bool:
    return isinstance(given, str) and given == "-"
