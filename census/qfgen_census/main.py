"""The command `qfgen-census`."""

import asyncio
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial

from tqdm import tqdm

from .arguments import Arguments, parse
from .cluster import connect
from .dispatch import Dispatcher
from .errors import CensusError
from .folder import Folder, claim
from .local import local_cluster
from .parameters import Part
from .patience import Patience
from .results import Results, say


def main(words: Sequence[str] | None = None) -> int:
    """The exit status is 0 if the census is complete, 1 if parts are left, and 2 for an error."""
    arguments = parse(words)
    try:
        with claim(arguments.folder, arguments.parameters) as folder:
            return 0 if _complete(folder, arguments) else 1
    except (CensusError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted: the same command goes on from here", file=sys.stderr)
        return 1


def _complete(folder: Folder, arguments: Arguments) -> bool:
    parameters = arguments.parameters
    total = parameters.part_count()
    missing = [part for part in parameters.parts() if not folder.has(part.file_name)]
    kept = total - len(missing)
    # A log file gets an update twice a minute.
    interval = 0.1 if sys.stderr.isatty() else 30
    progress = partial(tqdm, total=total, initial=kept, unit="part", mininterval=interval)
    with progress(miniters=1, disable=not missing) as bar:
        results = Results(folder, bar)
        if missing:
            given = arguments.scheduler
            with nullcontext(given) if given else local_cluster(arguments.workers) as address:
                asyncio.run(_compute(missing, address, arguments, results))
    print(
        f"{kept + results.parts} of {total} parts are finished. This run wrote {results.parts}, "
        f"with {results.rows} rows, of which {results.rows_with_errors} have errors."
    )
    return results.parts == len(missing)


async def _compute(parts: list[Part], address: str, arguments: Arguments, results: Results) -> None:
    async with connect(address, Patience(arguments.wait, say)) as cluster:
        await Dispatcher(cluster, arguments.parameters, results).run(parts)
