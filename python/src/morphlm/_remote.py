"""Objects that live in a Node process. Each can open itself again, after a crash, a fork or a pickle."""

import collections
import itertools
import os
import threading
import uuid
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._diagnostics import diagnostic_of, error_of, warn
from ._process import Listener, Process
from ._protocol import encode, plain_options

if TYPE_CHECKING:
    from ._arrays import Floats

_ids = itertools.count(1)
_hosts: "weakref.WeakSet[_Host]" = weakref.WeakSet()
_by_token: "weakref.WeakValueDictionary[str, Remote]" = weakref.WeakValueDictionary()
# A pool's worker unpickles the same object for each task, and must not load its model each time.
_unpickled: "collections.deque[Remote]" = collections.deque(maxlen=8)


class _Host:
    """The process that a model shares with its decoders and their streams."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.process: Process | None = None
        self.opened: set[int] = set()
        # The collector may run at any time, so it only leaves word here for the next request.
        self.released: collections.deque[int] = collections.deque()
        _hosts.add(self)

    def running(self) -> Process:
        if self.process is None or not self.process.is_usable:
            self.opened.clear()
            self.process = Process()
        return self.process

    def take_released(self) -> list[int]:
        ids = [self.released.popleft() for _ in range(len(self.released))]
        self.opened.difference_update(ids)
        return ids


class Remote:
    """`kind` names an opener in `bin/bridge/calls.ts`. One without a `parent` has a process of its own."""

    def __init__(
        self,
        kind: str,
        path: str | None = None,
        options: Mapping[str, Any] | None = None,
        parent: "Remote | None" = None,
        token: str | None = None,
    ) -> None:
        self.kind, self.path, self.parent = kind, path, parent
        self.options = plain_options(options or {})
        self.about: Any = None
        self.has_state = False
        """Whether it has changed since it was opened, so that opening it again would not give it back."""
        self._id, self._token = next(_ids), token or uuid.uuid4().hex
        self._host: _Host = parent._host if parent else _Host()
        self.stamp = _stamp_of(path)
        """Tells the file that was loaded from a later one at the same path."""
        _by_token[self._token] = self
        weakref.finalize(self, self._host.released.append, self._id).atexit = False

    def open(self) -> "Remote":
        """Loads it now, so that a fault shows at once."""
        self.call(None)
        return self

    def call(
        self,
        name: str | None,
        args: Sequence[Any] = (),
        options: Mapping[str, Any] | None = None,
        arrays: "Sequence[Floats]" = (),
        listen: Listener | None = None,
    ) -> Any:
        """Without `listen`, the notes are given as warnings once the call is over."""
        host, notes = self._host, list[dict[str, Any]]()
        message = {"call": name, "id": self._id, "args": args, "options": plain_options(options or {})}
        request = encode(message, arrays)
        with host.lock:
            process = host.running()
            if host.released:
                process.exchange(encode({"call": "release", "args": host.take_released()}), notes.append)
            self._ensure_open(process, notes.append)
            result = process.exchange(request, listen or notes.append) if name else None
        for note in notes:
            warn(note["note"], note.get("isStatus", False))
        return result

    def has_changed(self) -> bool:
        return _stamp_of(self.path) not in (self.stamp, None)

    def close(self) -> None:
        """Frees its memory in Node. A later call opens it again."""
        host = self._host
        with host.lock:
            if self.parent:
                host.released.append(self._id)
            elif host.process:
                host.process.stop()

    def _ensure_open(self, process: Process, listen: Listener) -> None:
        if self._id in self._host.opened:
            return
        if self.has_state:
            raise error_of("node-stopped", "the stream was lost with its Node process", "Start a new stream")
        if self.parent:
            self.parent._ensure_open(process, listen)
        if self.has_changed():
            cause = f"{self.path} has changed since it was loaded, and is read again as it is now"
            listen({"note": diagnostic_of("settings-differ", cause, "Give each version a path of its own")})
            self.stamp = _stamp_of(self.path)
        args = [self.kind, self.parent._id if self.parent else 0, self.path]
        request = encode({"call": "open", "id": self._id, "args": args, "options": self.options})
        self.about = process.exchange(request, listen)
        self._host.opened.add(self._id)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (
            self.kind,
            self.path,
            self.options,
            self.parent,
            self._token,
            (self.about, self.stamp),
        )


def absolute(path: str | bytes | os.PathLike[str]) -> str:
    """The process may be started again in another folder."""
    return str(Path(os.fsdecode(path)).absolute())


def _restore(
    kind: str,
    path: str | None,
    options: dict[str, Any],
    parent: Remote | None,
    token: str,
    loaded: tuple[Any, Any],
) -> Remote:
    remote = _by_token.get(token)
    if remote is None:
        remote = Remote(kind, path, options, parent, token)
        remote.about, remote.stamp = loaded
        _unpickled.append(remote)
    return remote


def _stamp_of(path: str | None) -> tuple[int, int] | None:
    if path is None:
        return None
    try:
        status = (Path(path, "manifest.json") if Path(path).is_dir() else Path(path)).stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _renew_locks() -> None:
    """Another thread of the parent may have held one, and that thread does not exist here."""
    for host in list(_hosts):
        host.lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_locks)
