"""No wait is silent or endless: it is announced after a while, and given up after a longer one."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import TypeVar

from .errors import CensusError

T = TypeVar("T")

_SILENT_SECONDS = 5


@dataclass(frozen=True)
class Patience:
    seconds: int
    say: Callable[[str], None]

    async def wait_for(self, answer: Awaitable[T], what: str) -> T:
        wait, task = Wait(self), asyncio.ensure_future(answer)
        try:
            while not (await asyncio.wait([task], timeout=0.25))[0]:
                wait.go_on(what)
            return task.result()
        finally:
            task.cancel()


class Wait:
    """One wait, which starts when this is made."""

    def __init__(self, patience: Patience) -> None:
        self._patience = patience
        self._last = time.monotonic()
        self._waited = 0.0
        self._is_announced = False

    def go_on(self, what: str) -> None:
        """Call this about once a second."""
        now, most = time.monotonic(), self._patience.seconds
        # A long gap is this process's own doing, as after Ctrl-Z.
        self._waited += min(now - self._last, 2)
        self._last = now
        if not self._is_announced and self._waited >= min(_SILENT_SECONDS, most / 2):
            self._patience.say(f"waiting up to {most} s for {what}")
            self._is_announced = True
        if self._waited >= most:
            raise CensusError(f"waited {most} s (--wait) for {what}")
