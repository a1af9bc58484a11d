"""Which part runs when and where.

Parts first go wherever Dask puts them. When a worker dies, Dask blames every part that it had,
even those that only waited there. So a part that Dask gives up is tried again with a worker to
itself, and is left out only if that dies too.
"""

import asyncio
import time
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from distributed import Future

from .cluster import Cluster, Workers
from .errors import PartLost
from .parameters import Parameters, Part
from .patience import Wait
from .results import Results
from .task import FinishedPart

_SECONDS_BETWEEN_LOOKS = 1


@dataclass(frozen=True)
class _Attempt:
    part: Part
    future: Future[FinishedPart]
    # The worker that it has to itself.
    alone_on: str | None

    @property
    def key(self) -> str:
        return str(self.future.key)


class Dispatcher:
    def __init__(self, cluster: Cluster, parameters: Parameters, results: Results) -> None:
        self._cluster, self._parameters, self._results = cluster, parameters, results
        self._fresh: deque[Part] = deque()
        self._suspects: deque[Part] = deque()
        self._attempts: dict[asyncio.Task[FinishedPart | None], _Attempt] = {}
        self._wait: Wait | None = None

    async def run(self, parts: Iterable[Part]) -> None:
        """Ends when each part is stored or left out."""
        self._fresh.extend(parts)
        try:
            while self._fresh or self._suspects or self._attempts:
                workers = await self._cluster.workers()
                self._take_back_stranded(workers)
                self._check_for_progress(workers)
                await self._start_suspects(workers)
                await self._work_until(time.monotonic() + _SECONDS_BETWEEN_LOOKS, workers)
        finally:
            for result in list(self._attempts):
                self._drop(result)

    async def _work_until(self, deadline: float, workers: Workers) -> None:
        # Enough to keep every worker busy, and few enough that results do not pile up on them.
        wanted = 16 + 4 * sum(workers.running.values())
        while (left := deadline - time.monotonic()) > 0:
            while self._fresh and len(self._attempts) < wanted:
                self._start(self._fresh.popleft(), None)
            if not self._attempts:
                await asyncio.sleep(left if self._suspects else 0)
                return
            done, _ = await asyncio.wait(
                self._attempts, timeout=left, return_when=asyncio.FIRST_COMPLETED
            )
            for result in done:
                await self._conclude(self._attempts[result], result.result())
                self._drop(result)

    def _start(self, part: Part, alone_on: str | None) -> None:
        future = self._cluster.submit(part, self._parameters, alone_on)
        result = asyncio.create_task(self._cluster.result(future))
        self._attempts[result] = _Attempt(part, future, alone_on)

    async def _start_suspects(self, workers: Workers) -> None:
        taken = {attempt.alone_on for attempt in self._attempts.values()}
        if self._fresh or None in taken:
            return
        for worker in workers.running:
            # The scheduler may still list a worker that has just died.
            if self._suspects and worker not in taken and await self._cluster.answers(worker):
                self._start(self._suspects.popleft(), worker)

    def _drop(self, result: asyncio.Task[FinishedPart | None]) -> None:
        # The task is not cancelled, as Dask would pass that on to others that gather with it.
        result.add_done_callback(lambda ended: ended.cancelled() or ended.exception())
        self._attempts.pop(result).future.release()  # type: ignore[no-untyped-call]

    async def _conclude(self, attempt: _Attempt, finished: FinishedPart | None) -> None:
        self._wait = None
        if finished is None:
            self._blame(attempt)
            return
        try:
            pieces = self._cluster.pieces(attempt.key, finished)
            await self._results.store(attempt.part, finished, pieces)
        except PartLost:
            self._blame(attempt)

    def _blame(self, attempt: _Attempt) -> None:
        if attempt.alone_on is None:
            self._suspects.append(attempt.part)
        else:
            self._results.leave_out(attempt.part)

    def _take_back_stranded(self, workers: Workers) -> None:
        """Dask may leave a task to wait for ever on a worker that has paused, or is gone."""
        for result, attempt in list(self._attempts.items()):
            if result.done():
                continue
            if attempt.alone_on is not None and attempt.alone_on not in workers:
                self._drop(result)
                self._blame(attempt)
            elif _waits_for_a_paused_worker(attempt, workers):
                self._drop(result)
                (self._suspects if attempt.alone_on else self._fresh).appendleft(attempt.part)

    def _check_for_progress(self, workers: Workers) -> None:
        # A worker that pauses still finishes the part that it has begun.
        states = (workers.state_if_paused(attempt.key) for attempt in self._attempts.values())
        has_work = self._fresh or self._suspects or self._attempts
        if workers.running or "executing" in states or not has_work:
            self._wait = None
            return
        cause = f"the scheduler {self._cluster.address} has none"
        if workers.paused:
            cause = f"all {len(workers.paused)} have paused, as they do when short of memory"
        self._wait = self._wait or Wait(self._cluster.patience)
        self._wait.go_on(f"a worker: {cause}")


def _waits_for_a_paused_worker(attempt: _Attempt, workers: Workers) -> bool:
    state = workers.state_if_paused(attempt.key)
    # The scheduler keeps a task back if the only worker that may run it has paused.
    is_kept_back = state is None and workers.paused.get(attempt.alone_on or "") is not None
    return state == "ready" or is_kept_back
