"""Computing parts on Dask. Workers send back bytes, so they need not see the folder."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import islice

from distributed import Client, Future, KilledWorker, as_completed

from . import formats
from .errors import CensusError
from .local import local_cluster
from .parameters import Parameters, Part
from .rows import rows_of


@dataclass(frozen=True)
class FinishedPart:
    content: bytes
    rows: int
    rows_with_errors: int


@contextmanager
def connect(scheduler: str | None, workers: int | None) -> Iterator[Client]:
    """A client of the scheduler at an address, or else of a new cluster on this machine."""
    with ExitStack() as stack:
        target = stack.enter_context(local_cluster(workers)) if scheduler is None else scheduler
        try:
            client = Client(target, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise CensusError(f"cannot reach the scheduler {scheduler}: {error}") from None
        yield stack.enter_context(client)


def compute_part(part: Part, parameters: Parameters) -> FinishedPart:
    rows = list(rows_of(part, parameters))
    for row in rows:
        formats.leave_out_what_does_not_fit(row, parameters.file_format)
    formats.write(rows, parameters.file_format, file := io.BytesIO())
    return FinishedPart(file.getvalue(), len(rows), sum(1 for row in rows if row["errors"]))


def compute(
    client: Client, parts: Iterator[Part], parameters: Parameters
) -> Iterator[tuple[Part, FinishedPart | None]]:
    """The parts as they finish. One on which workers keep dying comes with None."""
    running: dict[Future[FinishedPart], Part] = {}
    completed = as_completed(loop=client.loop)  # type: ignore[no-untyped-call]

    def top_up() -> None:
        # Enough to keep every worker busy, and few enough that results do not pile up on them.
        wanted = 16 + 4 * sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        for part in islice(parts, max(0, wanted - len(running))):
            future = client.submit(compute_part, part, parameters, pure=False)
            running[future] = part
            completed.add(future)  # type: ignore[no-untyped-call]

    try:
        top_up()
        for future in completed:
            part = running.pop(future)
            try:
                finished = future.result()
            except KilledWorker:
                finished = None
            yield part, finished
            top_up()
    # A task can raise anything, such as an ImportError on a worker that lacks a package.
    except Exception as error:
        raise CensusError(f"the cluster failed: {type(error).__name__}: {error}") from None
