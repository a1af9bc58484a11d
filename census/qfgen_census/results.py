"""What a run does with the parts that come back: it stores, counts and reports them."""

import sys
from collections.abc import AsyncIterator
from typing import NoReturn

from tqdm import tqdm

import qfgen

from .folder import VERSIONS, Folder
from .parameters import Part
from .task import FinishedPart


def say(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


class Results:
    def __init__(self, folder: Folder, bar: "tqdm[NoReturn]") -> None:
        self._folder, self._bar = folder, bar
        self._versions = {qfgen.__version__}
        self.parts = self.rows = self.rows_with_errors = 0

    async def store(self, part: Part, finished: FinishedPart, pieces: AsyncIterator[bytes]) -> None:
        self._notice_version(finished)
        with self._folder.writing(part.file_name) as file:
            async for piece in pieces:
                file.write(piece)
            self._folder.record_version(part.file_name, finished.version)
        self.parts += 1
        self.rows += finished.rows
        self.rows_with_errors += finished.rows_with_errors
        self._bar.update()

    def leave_out(self, part: Part) -> None:
        say(f"{part.file_name} is left out: its workers keep dying, perhaps for lack of memory")

    def _notice_version(self, finished: FinishedPart) -> None:
        if finished.version not in self._versions:
            self._versions.add(finished.version)
            say(
                f"warning: the worker {finished.worker} has qfgen {finished.version}, not "
                f"{qfgen.__version__}. {VERSIONS} says which version made each part"
            )
