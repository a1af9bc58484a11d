"""The options of the command line."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .digits import from_digits
from .parameters import MOST_PARTS, Parameters

# The library's limit.
_MOST_RANK = 4096


@dataclass(frozen=True)
class Arguments:
    folder: Path
    parameters: Parameters
    scheduler: str | None
    workers: int | None
    wait: int


def parse(words: Sequence[str] | None) -> Arguments:
    parser = _parser()
    given = parser.parse_args(words)
    ranks = given.rank or range(sum(given.signature), sum(given.signature) + 1)
    if ranks.start < 1 or ranks[-1] > _MOST_RANK:
        parser.error(f"a rank is from 1 to {_MOST_RANK}")
    parameters = Parameters(
        ranks=ranks,
        signature=given.signature,
        determinants=given.det,
        even=given.even,
        definite=given.definite or given.positive,
        positive=given.positive,
        classes_up_to_mass=given.classes_up_to_mass,
        max_classes=given.max_classes,
        part_size=given.part_size,
        file_format=given.format,
    )
    if parameters.part_count() == 0:
        parser.error("--definite or --positive rules out this signature")
    if parameters.part_count() > MOST_PARTS:
        parser.error(f"there would be more than {MOST_PARTS:,} parts: raise --part-size")
    return Arguments(given.folder, parameters, given.scheduler, given.workers, given.wait)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qfgen-census",
        description="Write a row for each genus in some ranges. Run it again to resume.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="where the parts go")
    shape = parser.add_mutually_exclusive_group(required=True).add_argument
    shape("--rank", type=_span, metavar="A..B", help="every signature of one rank, or of A to B")
    shape("--signature", type=_signature, metavar="P,N", help="one signature")
    add("--det", type=_span, required=True, metavar="A..B", help="one |det|, or A to B")
    add("--even", action="store_true", help="even genera only")
    add("--definite", action="store_true", help="definite genera only, of either sign")
    add("--positive", action="store_true", help="positive definite genera only")
    add(
        "--classes-up-to-mass",
        type=_fraction,
        metavar="M",
        help="list the classes of the definite genera of at most this mass, such as 10 or 1/48",
    )
    add(
        "--max-classes",
        type=_count,
        default=1_000_000,
        metavar="N",
        help="give up a list that has more classes (default: %(default)s)",
    )
    add(
        "--format",
        choices=["parquet", "jsonl"],
        default="parquet",
        help="Parquet (the default) or JSON Lines",
    )
    add(
        "--part-size",
        type=_count,
        default=100,
        metavar="N",
        help="the determinants in a part (default: %(default)s)",
    )
    add(
        "--wait",
        type=_count,
        default=60,
        metavar="SECONDS",
        help="how long to wait for the scheduler, or for a usable worker (default: %(default)s)",
    )
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=_count, metavar="N", help="local workers (default: one for each core)")
    where("--scheduler", type=_address, metavar="ADDRESS", help="a running Dask scheduler")
    return parser


def _match(pattern: str, text: str, expected: str) -> re.Match[str]:
    match = re.fullmatch(pattern, text.strip(), re.ASCII)
    if match is None:
        raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")
    return match


def _count(text: str) -> int:
    return int(_match(r"[1-9]\d{0,17}", text, "a number from 1, of at most 18 digits")[0])


def _span(text: str) -> range:
    match = _match(r"(\d+)(?:\.\.(\d+))?", text, "a positive number, or a range such as 1..100")
    first, last = from_digits(match[1]), from_digits(match[2] or match[1])
    if not 1 <= first <= last:
        raise argparse.ArgumentTypeError(f"a range A..B needs 1 <= A <= B, but it is {text!r}")
    return range(first, last + 1)


def _signature(text: str) -> tuple[int, int]:
    match = _match(r"(\d+), ?(\d+)", text, "a signature such as 3,19")
    return from_digits(match[1]), from_digits(match[2])


def _fraction(text: str) -> Fraction:
    return Fraction(_match(r"\d+(\.\d+|/[1-9]\d*)?", text, "a mass such as 10, 0.5 or 1/48")[0])


def _address(text: str) -> str:
    # Dask would take an empty address as a request for a cluster of its own choice.
    return _match(r"\S+:\d+", text, "an address such as tcp://HOST:8786")[0]
