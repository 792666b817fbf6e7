"""One ``beamgym serve`` process, and requests to it."""

import contextlib
import os
import select
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Sequence
from io import BufferedReader, FileIO
from typing import IO, Any, cast

from leo_beam_gym.errors import ConstraintError, InputError, ServerError
from leo_beam_gym.locate import find_beamgym
from leo_beam_gym.patience import POLL_S, Patience
from leo_beam_gym.wire import Codec

Imports = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

PROTOCOL_VERSION = 1
START_TIMEOUT_S = 60.0
EXIT_TIMEOUT_S = 2.0
READ_BUFFER_BYTES = 1 << 16
PIPE_BYTES = 1 << 19
ERRORS = {
    "input": InputError,
    "malformed": InputError,
    "too-large": InputError,
    "constraint": ConstraintError,
}


def _forward_errors(stream: IO[bytes], tail: deque[str]) -> None:
    """Shows what the server prints, also in a notebook, and keeps its last lines to explain a death."""
    with BufferedReader(cast(FileIO, stream)) as lines:
        for line in lines:
            tail.append(line.decode(errors="replace"))
            with contextlib.suppress(OSError, ValueError, AttributeError):
                sys.stderr.write(tail[-1])


def _widen(pipe: IO[bytes]) -> None:
    """A batch's reply then fits the pipe, so that the two processes need not take turns at it."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)


def _shielding() -> dict[str, Any]:
    """Keeps the terminal's Ctrl-C from the server, so that it is Python's to handle."""
    if sys.platform == "win32":
        # A new group ignores Ctrl-C. Without a console that it shares, the event cannot reach it at all.
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _kill(process: subprocess.Popen[bytes]) -> None:
    """Kills the server and what it started, or the server beneath a wrapper script."""
    if sys.platform == "win32":
        process.kill()
    elif process.returncode is None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


def _stop(process: subprocess.Popen[bytes], owner_pid: int) -> None:
    for pipe in (process.stdin, process.stdout):
        cast(FileIO, pipe).close()
    if os.getpid() != owner_pid:
        return
    try:
        process.wait(EXIT_TIMEOUT_S)
    except subprocess.TimeoutExpired:
        _kill(process)
        process.wait()


class Server:
    """Ends when it is closed or collected, and when Python exits or is killed."""

    def __init__(self, imports: Imports, timeout_s: float | None) -> None:
        paths = [imports] if isinstance(imports, str | os.PathLike) else imports
        self._owner_pid = os.getpid()
        command = [*find_beamgym(), "serve", "--exit-with", str(self._owner_pid)]
        command += [f"--import={os.fspath(path)}" for path in paths]
        pipe = subprocess.PIPE
        try:
            self.process = subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, stderr=pipe, **_shielding())
        except OSError as error:
            raise ServerError(f"{command[0]} could not be started: {error}") from error
        self._stop = weakref.finalize(self, _stop, self.process, self._owner_pid)
        self._requests = cast(FileIO, self.process.stdin)
        self._replies = BufferedReader(cast(FileIO, self.process.stdout), READ_BUFFER_BYTES)
        if sys.platform != "win32":
            self._poller = select.poll()
            self._poller.register(self._replies, select.POLLIN)
        _widen(self._replies)
        self._tail: deque[str] = deque(maxlen=20)
        self._forwarder = threading.Thread(
            target=_forward_errors, args=(self.process.stderr, self._tail), daemon=True
        )
        self._forwarder.start()
        self._codec = Codec()
        self._patience = Patience()
        self._lock = threading.Lock()
        self._ended: str | None = None
        self._timeout_s: float | None = START_TIMEOUT_S
        try:
            self.request({"op": "hello", "protocol": PROTOCOL_VERSION})
        except BaseException:
            self.close()
            raise
        self._timeout_s = timeout_s

    def request(self, request: dict[str, Any]) -> dict[str, Any]:
        if os.getpid() != self._owner_pid:
            raise ServerError("The environment belongs to the parent process. Make it after the fork.")
        with self._lock:
            if self._ended:
                raise ServerError(f"{self._ended} Make a new environment.")
            try:
                message = self._codec.encode(request)
            except (TypeError, ValueError) as error:
                raise InputError(f"The {request['op']} request cannot be sent: {error}.") from error
            reply = self._exchange(message)
        if "error" in reply:
            raise ERRORS.get(reply["error"]["code"], ServerError)(reply["error"]["message"])
        result: dict[str, Any] = reply["result"]
        return result

    def close(self) -> None:
        self._ended = self._ended or "The environment is closed."
        self._stop()

    def _exchange(self, message: bytes) -> dict[str, Any]:
        timer = None if self._timeout_s is None else threading.Timer(self._timeout_s, self._time_out)
        try:
            if timer:
                timer.start()
            unsent = memoryview(message)
            while unsent:
                unsent = unsent[self._requests.write(unsent) :]
            self._await_reply()
            return self._codec.read(self._replies)
        except (EOFError, OSError, ValueError) as error:
            self._ended = self._ended or self._explain(error)
            self.close()
            raise ServerError(self._ended) from None
        except BaseException:
            # Half a message may be in the pipe, so no later reply could be trusted.
            self._ended = "A request to beamgym was interrupted."
            _kill(self.process)
            self.close()
            raise
        finally:
            if timer:
                timer.cancel()

    def _await_reply(self) -> None:
        """Polls briefly before the read blocks, as waking a sleeping core takes longer than a step."""
        if sys.platform == "win32":
            return
        start_s = time.perf_counter()
        if self._patience.should_poll(start_s):
            while not self._poller.poll(0) and time.perf_counter() < start_s + POLL_S:
                os.sched_yield()
        self._replies.peek(1)
        self._patience.note_wait(time.perf_counter() - start_s)

    def _time_out(self) -> None:
        self._ended = f"beamgym gave no reply in {self._timeout_s} s, and was killed."
        _kill(self.process)

    def _explain(self, error: Exception) -> str:
        self._stop()
        self._forwarder.join(EXIT_TIMEOUT_S)
        if isinstance(error, ValueError):
            return f"beamgym was stopped because {error}."
        code = self.process.returncode
        cause = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
        return f"beamgym {cause}.\n{''.join(self._tail)}".strip()
