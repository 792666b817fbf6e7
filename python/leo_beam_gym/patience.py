"""Whether to poll for a reply. That saves waking a sleeping core, but holds one meanwhile."""

from collections.abc import Callable

POLL_S = 0.0003  # Waking is a small part of any longer wait.
CHECK_S = 0.05
REST_S = 1.0
BUSY_SHARE = 0.2  # The cores are busy if this thread spends more of its time ready, but waiting for one.


def queued_s() -> float:
    """Linux's count of the time that this thread has waited for a core; 0 where there is none."""
    try:
        with open("/proc/thread-self/schedstat", "rb") as counts:
            return int(counts.read().split()[1]) / 1e9
    except (OSError, ValueError, IndexError):
        return 0.0


class Patience:
    def __init__(self, read_queued_s: Callable[[], float] = queued_s) -> None:
        self._read_queued_s = read_queued_s
        self._was_prompt = self._is_busy = False
        self._checked_s = self._next_check_s = self._queued_s = 0.0

    def should_poll(self, now_s: float) -> bool:
        if self._was_prompt and now_s >= self._next_check_s:
            queued = self._read_queued_s()
            self._is_busy = queued - self._queued_s > BUSY_SHARE * (now_s - self._checked_s)
            self._queued_s, self._checked_s = queued, now_s
            self._next_check_s = now_s + (REST_S if self._is_busy else CHECK_S)
        return self._was_prompt and not self._is_busy

    def note_wait(self, waited_s: float) -> None:
        self._was_prompt = waited_s < POLL_S
