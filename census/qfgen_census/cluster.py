"""All that is asked of a Dask cluster.

Dask's own timeouts do not cover a peer that accepts a connection and then says nothing. So the
client is asynchronous, and each request has a limit of ours.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from distributed import Client, Future, KilledWorker

from .errors import CensusError, PartLost
from .parameters import Parameters, Part
from .patience import Patience
from .task import Abandoned, FinishedPart, compute_part, read_piece, task_states

T = TypeVar("T")

# For requests that the census can do without.
_BRIEF_SECONDS = 5


@dataclass(frozen=True)
class Workers:
    """The workers at one moment."""

    # The threads of each worker that takes tasks.
    running: dict[str, int]
    # The state of each task on each other worker, if it tells. As a rule, it is short of memory.
    paused: dict[str, dict[str, str] | None]

    def __contains__(self, address: str) -> bool:
        return address in self.running or address in self.paused

    def state_if_paused(self, key: str) -> str | None:
        return next((tasks[key] for tasks in self.paused.values() if tasks and key in tasks), None)


class Cluster:
    def __init__(self, client: Any, address: str, patience: Patience) -> None:
        self._client, self.address, self.patience = client, address, patience

    async def workers(self) -> Workers:
        self._check_connection()
        known = (await self._ask(self._client.scheduler.identity(n_workers=-1)))["workers"]
        paused = [at for at, each in known.items() if each["status"] != "running"]
        states = dict(zip(paused, await asyncio.gather(*map(self._tasks_on, paused)), strict=True))
        threads = {at: each["nthreads"] for at, each in known.items() if at not in states}
        return Workers(threads, states)

    async def answers(self, worker: str) -> bool:
        return await self._tasks_on(worker) is not None

    async def _tasks_on(self, worker: str) -> dict[str, str] | None:
        # One worker that hangs must not hold up the others.
        with suppress(OSError):
            request = self._client.run(task_states, workers=[worker], on_error="ignore")
            answers: dict[str, dict[str, str]] = await asyncio.wait_for(request, _BRIEF_SECONDS)
            return answers.get(worker)
        return None

    def submit(self, part: Part, parameters: Parameters, on: str | None) -> Future[FinishedPart]:
        future = self._client.submit(compute_part, part, parameters, pure=False, workers=on)
        return cast(Future[FinishedPart], future)

    async def result(self, future: Future[FinishedPart]) -> FinishedPart | None:
        """None if workers died under the part, or dropped it."""
        try:
            finished: FinishedPart = await future
        except (KilledWorker, Abandoned):
            return None
        # A task can raise anything, such as an ImportError on a worker that lacks a package.
        except Exception as error:
            self._check_connection()
            raise _failure(error) from None
        return finished

    async def pieces(self, key: str, finished: FinishedPart) -> AsyncIterator[bytes]:
        """The bytes of a part. Its future must be kept meanwhile."""
        yield finished.content
        start, at = len(finished.content), finished.worker
        while start < finished.size:
            self._check_connection()
            request = self._client.run(read_piece, key, start, workers=[at], on_error="ignore")
            if not (piece := (await self._ask(request, f"the worker {at}")).get(at)):
                raise PartLost
            yield piece
            start += len(piece)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise CensusError(f"lost the connection to the scheduler {self.address}")

    async def _ask(self, request: Awaitable[T], whom: str | None = None) -> T:
        whom = whom or f"the scheduler {self.address}"
        try:
            return await self.patience.wait_for(request, f"an answer from {whom}")
        except OSError as error:
            raise CensusError(f"lost the connection to {whom}: {error}") from None


def _failure(error: Exception) -> CensusError:
    advice = ". Install this census on every machine" if isinstance(error, ImportError) else ""
    return CensusError(f"the cluster failed: {type(error).__name__}: {error}{advice}")


async def _reach(client: Awaitable[object], address: str, patience: Patience) -> None:
    try:
        await patience.wait_for(client, f"an answer from the scheduler {address}")
        return
    except CensusError:
        cause = f"no answer in {patience.seconds} s (--wait)"
    # What is no scheduler may answer anything.
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    raise CensusError(f"cannot reach the scheduler {address}: {cause}")


def _is_no_cancellation(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


@asynccontextmanager
async def connect(address: str, patience: Patience) -> AsyncIterator[Cluster]:
    # A client that is closed while it tries to connect again would log a traceback.
    logging.getLogger("distributed.client").addFilter(_is_no_cancellation)
    client = Client(  # type: ignore[no-untyped-call]
        address, timeout=2 * patience.seconds + 30, asynchronous=True, set_as_default=False
    )
    try:
        await _reach(client, address, patience)
        yield Cluster(client, address, patience)
    finally:
        # The scheduler then cancels the parts that are left.
        with suppress(OSError):
            await client.close(timeout=_BRIEF_SECONDS)  # type: ignore[no-untyped-call]
