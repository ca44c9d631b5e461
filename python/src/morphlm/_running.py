"""Runs a command in a process of its own, so that commands do not wait for each other."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ._diagnostics import warn
from ._files import staging
from ._protocol import plain
from ._remote import Remote

# These options name a file as an argument does.
_INPUT_OPTIONS = {"pair", "versus"}
_OUTPUT_OPTIONS = {"alignments", "fix", "pair_output", "regions", "words_out"}


class Progress(NamedTuple):
    """What `on_progress` gets. `total` is `None` when the end is not known."""

    stage: str
    unit: str
    done: float
    total: float | None = None


class Summary(dict[str, Any]):
    """What the command prints with `--json`. A key may also be read in snake case, and as an attribute."""

    def __missing__(self, key: str) -> Any:
        spelled = re.sub("_(.)", lambda match: match[1].upper(), key)
        if spelled not in self:
            raise KeyError(key)
        return self[spelled]

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the summary has no {name}, but {', '.join(self)}") from None


def run(function: str, inputs: list[Any], outputs: list[Any], options: dict[str, Any]) -> Summary:
    on_progress: Callable[[Progress], None] | None = options.get("on_progress")
    notes = []

    def listen(message: dict[str, Any]) -> None:
        if "note" in message:
            notes.append(message["note"])
            warn(message["note"], message["isStatus"])
        elif on_progress:
            on_progress(Progress(**message["progress"]))

    library = Remote("library")
    with staging() as files:
        args = plain([*map(files.input, inputs), *map(files.output, outputs)])
        staged = {name: files.input(options[name]) for name in _INPUT_OPTIONS & options.keys()}
        staged |= {name: files.output(options[name]) for name in _OUTPUT_OPTIONS & options.keys()}
        try:
            given = {**options, **staged, "on_progress": on_progress is not None}
            result = library.call(function, args, given, listen=listen)
        finally:
            library.close()
    summary: Summary = _summarized({**result, "notes": notes})
    return summary


def _summarized(value: Any) -> Any:
    if isinstance(value, dict):
        return Summary({key: _summarized(item) for key, item in value.items()})
    return [_summarized(item) for item in value] if isinstance(value, list) else value
