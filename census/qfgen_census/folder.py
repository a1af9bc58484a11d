"""The folder of a census. It holds the parts of one set of parameters, each whole or not at all."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import locket  # type: ignore[import-untyped]

from .errors import CensusError
from .parameters import Parameters

# Readers of Parquet folders skip the names that start with an underscore or a dot.
MANIFEST = "_census.json"
VERSIONS = "_versions.csv"
_LOCK = ".census-lock"
_UNFINISHED = ".census-unfinished"

_VERSION = 1


class Folder:
    """A folder that this process alone writes to."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def has(self, name: str) -> bool:
        return (self._path / name).is_file()

    def write(self, name: str, content: bytes) -> None:
        with self.writing(name) as file:
            file.write(content)

    @contextmanager
    def writing(self, name: str) -> Iterator[IO[bytes]]:
        """A file that gets its name only if the block ends well. One is open at a time."""
        unfinished = self._path / _UNFINISHED
        try:
            with unfinished.open("wb") as file:
                yield file
                _flush(file)
            unfinished.replace(self._path / name)
        finally:
            unfinished.unlink(missing_ok=True)

    def record_version(self, name: str, version: str) -> None:
        """Call this before the part gets its name, so that no part lacks its line."""
        with (self._path / VERSIONS).open("a+b") as file:
            if file.tell() == 0:
                file.write(b"part,qfgen\n")
            # A power cut may have torn the last line.
            file.seek(-1, os.SEEK_END)
            start = "" if file.read(1) == b"\n" else "\n"
            file.write(f"{start}{name},{version}\n".encode())
            _flush(file)


def _flush(file: IO[bytes]) -> None:
    file.flush()
    # Otherwise a power cut could leave a name without its content.
    os.fsync(file.fileno())


@contextmanager
def claim(path: Path, parameters: Parameters) -> Iterator[Folder]:
    """Starts a census in a folder, or takes up one that has the same parameters."""
    path.mkdir(parents=True, exist_ok=True)
    # The system drops the lock with the process, so a killed run does not block the next.
    lock = locket.lock_file(str(path / _LOCK), timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        raise CensusError(f"cannot lock {path}: is another census writing to it?") from None
    try:
        folder = Folder(path)
        if folder.has(MANIFEST):
            _check_manifest(path, parameters)
        elif any(path.glob("part-*")):
            raise CensusError(f"{path} holds parts, but no {MANIFEST} that says what they are")
        else:
            manifest = {"version": _VERSION, "options": parameters.options()}
            folder.write(MANIFEST, f"{json.dumps(manifest, indent=2)}\n".encode())
        yield folder
    finally:
        lock.release()


def _check_manifest(path: Path, parameters: Parameters) -> None:
    stored, given = _read_options(path / MANIFEST), parameters.options()
    differences = [
        f"--{name} was {_shown(stored.get(name))}, and is now {_shown(given.get(name))}"
        for name in given | stored
        if stored.get(name) != given.get(name)
    ]
    if differences:
        raise CensusError(
            f"{path} holds another census: {'; '.join(differences)}. "
            "Repeat its options, or choose a new folder"
        )


def _read_options(file: Path) -> dict[str, object]:
    try:
        # Given bytes, the reader finds the encoding itself.
        manifest = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise CensusError(f"{file} is not JSON: {error}") from None
    match manifest:
        case {"version": version, "options": dict(options)} if version == _VERSION:
            return options
    raise CensusError(f'{file} must have "version": {_VERSION} and an object of "options"')


def _shown(value: object) -> str:
    return "not given" if value is None or value is False else json.dumps(value)
