"""The row of each genus. A number that may be large is a string, which no reader rounds."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from qfgen import GenError, Genus, InvalidArgumentError, Matrix

from .digits import to_text
from .parameters import Parameters, Part

# The columns are those of `formats.SCHEMA`. One that is left out is null.
Row = dict[str, Any]

# Called before each determinant, genus and class. It stops the work by raising.
Checkpoint = Callable[[], None]


def rows_of(part: Part, parameters: Parameters, checkpoint: Checkpoint) -> Iterator[Row]:
    positive, negative = part.signature
    for size in part.determinants:
        checkpoint()
        shared: Row = {
            "rank": positive + negative,
            "signature": [positive, negative],
            "determinant": to_text(-size if negative % 2 else size),
        }
        unlisted: Row = {**shared, "errors": []}
        with _noting_errors(unlisted, "symbol"):
            for genus in Genus.all(part.signature, size, even=parameters.even):
                checkpoint()
                yield shared | _row(genus, parameters, checkpoint)
        if unlisted["errors"]:
            yield unlisted


def _row(genus: Genus, parameters: Parameters, checkpoint: Checkpoint) -> Row:
    spinor_genera = genus.spinor_genera()
    row: Row = {
        "symbol": str(genus),
        "even": genus.is_even(),
        "level": to_text(genus.level()),
        "scale": to_text(genus.scale()),
        "norm": to_text(genus.norm()),
        "oddity": genus.oddity(),
        "discriminant_group": list(map(to_text, genus.discriminant_form().invariants())),
        "spinor_genera": to_text(spinor_genera.improper),
        "proper_spinor_genera": to_text(spinor_genera.proper),
        "errors": [],
    }
    # Not every genus has every label.
    with _noting_errors(row, "label"), suppress(InvalidArgumentError):
        row["label"] = genus.to_notation("label")
    with _noting_errors(row, "lmfdb_label"), suppress(InvalidArgumentError):
        row["lmfdb_label"] = genus.to_notation("lmfdb")
    with _noting_errors(row, "gram"):
        row["gram"] = _entries(genus.representative())
    with _noting_errors(row, "class_number"):
        if (number := genus.class_number_without_search()) is not None:
            row["class_number"] = to_text(number)
    if genus.is_definite():
        with _noting_errors(row, "mass"):
            mass = genus.mass()
            row["mass"] = to_text(mass)
            if parameters.classes_up_to_mass is not None and mass <= parameters.classes_up_to_mass:
                _add_classes(row, genus, parameters.max_classes, checkpoint)
    return row


def _add_classes(row: Row, genus: Genus, limit: int, checkpoint: Checkpoint) -> None:
    with _noting_errors(row, "classes"):
        classes = []
        # The other cores have workers of their own.
        for found in genus.classes(limit, threads=1):
            checkpoint()
            order = to_text(found.automorphisms)
            classes.append({"gram": _entries(found.form), "automorphisms": order})
        row["classes"], row["class_number"] = classes, to_text(len(classes))


def _entries(form: Matrix) -> list[list[str]]:
    return [list(map(to_text, row)) for row in form]


@contextmanager
def _noting_errors(row: Row, column: str) -> Iterator[None]:
    try:
        yield
    except GenError as error:
        row["errors"].append({"column": column, "message": str(error)})
