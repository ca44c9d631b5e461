"""One Node process, which answers one request at a time over its standard streams."""

import atexit
import contextlib
import os
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from typing import Any

from ._core_files import command_for
from ._diagnostics import error_of, exception_of
from ._protocol import PROTOCOL, decode

Listener = Callable[[dict[str, Any]], None]

_PIPE_BYTES = 1 << 20
# A command gets this long to remove its unfinished files.
_STOPPING_SECONDS = 4

# A fork waits while a process starts, or the child would hold pipes that it does not know of.
_starting = threading.RLock()
_running: "weakref.WeakSet[Process]" = weakref.WeakSet()
_inherited: list[object] = []


class Process:
    def __init__(self) -> None:
        command = [*command_for("dist/bin/bridge/main.js"), str(os.getpid())]
        with _starting:
            # In a session of its own, Node does not hear the Ctrl-C that is meant for Python.
            self._node = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._end = weakref.finalize(self, _end, self._node)
            self._end.atexit = False
            _running.add(self)
        assert self._node.stdin and self._node.stdout
        self._input, self._output = self._node.stdin, self._node.stdout
        self._held = bytearray()
        self._widen_pipe()
        if self.exchange([], lambda _: None) != PROTOCOL:
            self.stop()
            raise error_of("newer-version", "the package and its core differ in version", "Install it again")

    @property
    def is_usable(self) -> bool:
        return self._end.alive and self._node.poll() is None

    def exchange(self, request: list[bytes | memoryview], listen: Listener) -> Any:
        """Returns the answer. `listen` gets the notes and progress that come before it."""
        try:
            for piece in request:
                self._write(memoryview(piece))
            while "result" not in (message := decode(self._read)) and "error" not in message:
                listen(message)
        except BaseException as error:
            # An answer that is left unread would be taken for the next one.
            self.stop()
            if isinstance(error, EOFError | BrokenPipeError):
                cause = f"Node stopped during the call, with the exit code {self._node.returncode}"
                raise error_of("node-stopped", cause, "The next call starts it again") from None
            raise
        if message.get("isLast"):
            self.stop()
        if "error" in message:
            raise exception_of(message["error"])
        return message["result"]

    def stop(self) -> None:
        self._end()

    def _disown(self) -> None:
        """In a forked child: lets go of the parent's process without ending it."""
        if self._end.detach():
            self._input.close()
            self._output.close()
            # Python would warn of a process that is collected while it runs.
            _inherited.append(self._node)

    def _write(self, view: memoryview) -> None:
        while view:
            view = view[self._input.write(view) :]

    def _read(self, length: int) -> bytes:
        held = self._held
        while len(held) < length:
            chunk = self._output.read(1 << 16)
            if not chunk:
                raise EOFError
            held += chunk
        taken = bytes(held[:length])
        del held[:length]
        return taken

    def _widen_pipe(self) -> None:
        """An utterance then goes in one write."""
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(self._input, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _end(node: "subprocess.Popen[bytes]") -> None:
    """The end of its input stops a process that waits, and the signal one that works."""
    assert node.stdin and node.stdout
    node.stdin.close()
    node.terminate()
    try:
        node.wait(_STOPPING_SECONDS)
    except subprocess.TimeoutExpired:
        node.kill()
        node.wait()
    finally:
        node.stdout.close()


@atexit.register
def _stop_all() -> None:
    for process in list(_running):
        process.stop()


def _after_fork_in_child() -> None:
    _starting.release()
    for process in list(_running):
        process._disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_fork_in_child
    )
