"""The work on one part, as a worker does it. Workers need not see the folder."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import IO

from distributed import Worker, get_worker

import qfgen

from . import formats
from .parameters import Parameters, Part
from .rows import Row, rows_of

# The most bytes of a file that are in memory, or in one message.
PIECE = 1 << 22

# The files of more than one piece, by the keys of their tasks.
_held: dict[str, IO[bytes]] = {}


class Abandoned(Exception):
    """Nobody waits for the part any more."""


@dataclass(frozen=True)
class FinishedPart:
    """If `size` is more than the `content`, `read_piece` on the `worker` gives the rest."""

    content: bytes
    size: int
    rows: int
    rows_with_errors: int
    worker: str | None
    version: str


class _ThisTask:
    """Dask's record of the task that this thread runs."""

    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self._state = worker.state.tasks[worker.get_current_task()]

    def checkpoint(self) -> None:
        # Dask cannot stop a thread. It only marks the task, also when the client has died.
        if self._state.state == "cancelled":
            raise Abandoned

    def hold(self, file: IO[bytes]) -> None:
        """Keeps the file for as long as the worker keeps the task."""
        key = str(self._state.key)
        _held[key] = file
        weakref.finalize(self._state, _let_go, key, file)


def _let_go(key: str, file: IO[bytes]) -> None:
    if _held.get(key) is file:
        del _held[key]
    file.close()


def _this_task() -> _ThisTask | None:
    try:
        return _ThisTask(get_worker())
    except ValueError:
        return None


def compute_part(part: Part, parameters: Parameters) -> FinishedPart:
    """Outside a worker, the content is the whole file."""
    task, rows, with_errors = _this_task(), 0, 0

    def counted() -> Iterator[Row]:
        nonlocal rows, with_errors
        for row in rows_of(part, parameters, task.checkpoint if task else lambda: None):
            formats.leave_out_what_does_not_fit(row, parameters.file_format)
            rows, with_errors = rows + 1, with_errors + bool(row["errors"])
            yield row

    # It has no name, so nothing is left on the disk however the worker ends.
    file = SpooledTemporaryFile(PIECE, dir=task.worker.local_directory if task else None)
    try:
        formats.write(counted(), parameters.file_format, file)
        size = file.tell()
        file.seek(0)
        content = file.read(PIECE if task else size)
    except BaseException:
        file.close()
        raise
    if task and size > len(content):
        task.hold(file)
    else:
        file.close()
    address = task.worker.address if task else None
    return FinishedPart(content, size, rows, with_errors, address, qfgen.__version__)


def read_piece(key: str, start: int) -> bytes:
    file = _held[key]
    file.seek(start)
    return file.read(PIECE)


def task_states(dask_worker: Worker) -> dict[str, str]:
    return {str(key): task.state for key, task in dask_worker.state.tasks.items()}
