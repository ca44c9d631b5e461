from typing import TypeVar

from ._remote import Remote

_Self = TypeVar("_Self", bound="Loaded")


class Loaded:
    """Something in a Node process's memory. Threads may share it, and it may be pickled and forked."""

    def __init__(self, remote: Remote) -> None:
        self._remote = remote

    def close(self) -> None:
        """Frees its memory now, and not when it is collected. A later call loads it again."""
        self._remote.close()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
