"""Matrices of any system as lists of rows."""

import sys
import warnings
from collections.abc import Sequence
from fractions import Fraction
from numbers import Number
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar

from . import _foreign, _native
from ._foreign import check_size, is_from_sage
from ._numbers import flag, rational, text, wrong_type
from .errors import ConventionWarning, InvalidArgumentError, MatrixError

T = TypeVar("T")


class _Array(Protocol):
    def tolist(self) -> Any: ...


class _SageObject(Protocol):
    def parent(self) -> Any: ...


class _Polynomial(Protocol):
    def as_poly(self) -> Any: ...


class _Indexed(Protocol):
    @property
    def nrows(self) -> Any: ...


Matrix: TypeAlias = list[list[int]]
MatrixLike: TypeAlias = (
    str | Sequence[Sequence[SupportsIndex]] | _Array | _SageObject | _Polynomial | _Indexed
)
Layout: TypeAlias = Literal["upper", "lower", "diagonal", "basis", "binary", "ternary", "nipp"]
MatrixFormat: TypeAlias = Literal[
    "text", "json", "sage", "gp", "magma", "oscar", "gap", "fplll", "basis", "csv", "plain"
]

_TIMES = ("m", "M")
_BASIS = (
    'the rows of an IntegerMatrix are read as a basis; pass layout="basis" to gram_matrix to say '
    'so, or layout="upper" for a Gram matrix'
)
_HESSIAN = (
    "a quadratic form Q is read as its Hessian, the Gram matrix of 2Q; "
    "pass Q.Hessian_matrix() or Q.Gram_matrix() to choose"
)


def noted(value: T, note: str | None) -> T:
    """Gives a note as a warning, which blames the first caller outside this package."""
    if note:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(note, ConventionWarning, stacklevel=level)
    return value


def _items(value: Any, name: str, expected: str) -> Sequence[Any]:
    """The rows of a matrix, or the entries of a row. A set or a dict has no such order."""
    if type(value) is list or type(value) is tuple:
        check_size(len(value))
        return value
    if (rows := _foreign.rows(value)) is not None:
        return rows
    if is_from_sage(value, "structure.element", "Matrix"):
        check_size(max(value.dimensions()))
        return [row.list() for row in value.rows()]
    if is_from_sage(value, "structure.element", "Vector"):
        return _items(value.list(), name, expected)
    if not isinstance(value, str | bytes | bytearray | memoryview):
        # NumPy would turn times into integers.
        if (
            hasattr(value, "tolist")
            and getattr(getattr(value, "dtype", 0), "kind", 0) not in _TIMES
        ):
            check_size(max(getattr(value, "shape", ()), default=0))
            value = value.tolist()
        if isinstance(value, Sequence) and not isinstance(value, str | bytes):
            check_size(len(value))
            return value
    raise wrong_type(name, expected, value)


def rows_of(matrix: object) -> list[Sequence[Any]]:
    rows = _items(matrix, "a matrix", "a text, a list of rows, or a NumPy, SymPy or Sage matrix")
    return [_items(row, f"row {i} of a matrix", "a list") for i, row in enumerate(rows, 1)]


def fractions(rows: Sequence[Sequence[Any]]) -> list[list[tuple[int, int]]]:
    """Numerators and denominators."""
    exact = [
        [rational(x, f"the entry in row {i}, column {j}") for j, x in enumerate(row, 1)]
        for i, row in enumerate(rows, 1)
    ]
    return [[(x.numerator, x.denominator) for x in row] for row in exact]


def _rows_or_row(numbers: Any) -> list[Sequence[Any]]:
    """A flat list is one row, which may be as long as a triangle."""
    is_array = getattr(numbers, "ndim", 0) == 1 or is_from_sage(
        numbers, "structure.element", "Vector"
    )
    if is_array or (
        isinstance(numbers, list | tuple | range)
        and all(isinstance(x, Number) for x in numbers[:1])
    ):
        return [list(numbers)]
    return rows_of(numbers)


def _entry(value: object, row: int, column: int) -> int:
    name = f"the entry in row {row}, column {column}"
    number = rational(value, name, "an integer")
    if number.denominator != 1:
        raise MatrixError(f"{name} is not an integer")
    return number.numerator


def read(form: Any, layout: str | None = None, double: bool = False) -> Matrix:
    """The entries as `int`s. The native half checks the shape."""
    if type(form) is not list:
        written = text(form, "a matrix") if isinstance(form, str) else _foreign.polynomial(form)
        if written is not None:
            return noted(*_native.parse_matrix(written, layout, double))
        form, layout, double = _as_numbers(form, layout, double)
    if layout is not None or double:
        return noted(*_native.read_rows(fractions(_rows_or_row(form)), layout, double))
    return [
        [x if type(x) is int else _entry(x, i, j) for j, x in enumerate(row, 1)]
        for i, row in enumerate(rows_of(form), 1)
    ]


def read_with_factor(form: Any) -> tuple[Matrix, int]:
    """A form, and the factor from a value of what was given to one of xᵀGx."""
    if is_from_sage(form, "quadratic_forms.quadratic_form", "QuadraticForm"):
        return read(form, double=True), 2
    written = text(form, "a matrix") if isinstance(form, str) else _foreign.polynomial(form)
    if written is not None:
        rows, factor, note = _native.parse_equation(written)
    elif (listed := _foreign.coefficients(form)) is not None:
        rows, factor, note = _native.read_equation(fractions([listed[0]])[0], listed[1])
    else:
        return read(form), 1
    return noted(rows, note), factor


def _as_numbers(form: Any, layout: str | None, double: bool) -> tuple[Any, str | None, bool]:
    """The numbers in an object that knows their meaning, with the options that state it."""
    known: tuple[Any, str | None, bool]
    if is_from_sage(form, "quadratic_forms.quadratic_form", "QuadraticForm"):
        known = noted(form.Hessian_matrix(), None if double else _HESSIAN), None, False
    elif _foreign.is_lattice(form):
        known = form.gram_matrix(), None, double
    elif (listed := _foreign.coefficients(form)) is not None:
        known = *listed, double
    elif _foreign.is_from_fpylll(form) and layout is None:
        return form, noted("basis", _BASIS), double
    else:
        return form, layout, double
    if layout is not None:
        raise InvalidArgumentError("a layout is for bare numbers, and this is a form already")
    return known


def gram_matrix(
    form: MatrixLike | Sequence[SupportsIndex] | Sequence[Sequence[Fraction | int]],
    *,
    layout: Layout | None = None,
    double: bool = False,
) -> Matrix:
    """A Gram matrix as a list of rows. Every function that takes a form reads it this way.

    It may be nested sequences, a matrix, a lattice, a polynomial or a quadratic form of NumPy,
    SymPy, Sage, PARI or fpylll, or a text in any format that the command line knows. A reading that
    rests on a convention, such as a Hessian or a basis, gives a `ConventionWarning`. Floats,
    Booleans and residues are refused.

    `layout` says what bare numbers mean, and `double` doubles a matrix or a polynomial.

    >>> gram_matrix("[2, -1; -1, 2]") == gram_matrix("A2") == [[2, -1], [-1, 2]]
    True
    >>> gram_matrix([2, 1, 4], layout="upper") == gram_matrix("x^2 + xy + 2y^2", double=True)
    True
    >>> gram_matrix([[2, 1], [0, 2]])
    Traceback (most recent call last):
    qfgen.errors.MatrixError: the matrix is not symmetric: ...
    """
    meaning = None if layout is None else text(layout, "the layout")
    return _native.symmetric(read(form, meaning, flag(double, "double")))


def format_matrix(matrix: MatrixLike, format: MatrixFormat = "text") -> str:
    """A square matrix as text that pastes into another system, with entries of any size.

    The format `"basis"` writes `reduce.integer_basis` of a definite form, as fplll reads it.

    >>> format_matrix([[2, -1], [-1, 2]], "gp")
    '[2, -1; -1, 2]'
    """
    if isinstance(format, str) and format == "basis":
        return _native.format_matrix(_native.integer_basis(read(matrix), 32)[0], "fplll")
    return _native.format_matrix(read(matrix), text(format, "the format"))
