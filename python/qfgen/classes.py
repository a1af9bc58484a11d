"""The classes of a genus, and isometry in every signature."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import SupportsIndex

from . import _native
from ._listing import Listing
from ._matrices import Matrix, MatrixLike, read
from ._numbers import fraction, integers
from ._record import Record

__all__ = [
    "Class",
    "Classes",
    "Isometry",
    "NeighbourMatrix",
    "decide_isometry",
    "same_spinor_genus",
]


@dataclass(frozen=True, eq=False, repr=False)
class Class(Record):
    """One class of a definite genus: an LLL-reduced form, and the order of its group."""

    form: Matrix
    automorphisms: int


class Classes(Listing[Class]):
    """The iterator of `Genus.classes`. It ends when the sum of 1/|Aut| reaches the mass."""

    def __init__(
        self, source: _native.Listing, mass: tuple[int, int], known_mass: tuple[int, int]
    ) -> None:
        super().__init__(source, lambda item: Class(*item[0]))
        self._mass, self._known_mass = mass, known_mass

    def mass(self) -> Fraction:
        """The mass of the genus."""
        return fraction(self._mass)

    def mass_found(self) -> Fraction:
        """The sum of 1/|Aut| over the classes so far, the known ones included."""
        return fraction(self._last[1] if self._last else self._known_mass)


@dataclass(frozen=True, eq=False, repr=False)
class NeighbourMatrix(Record):
    """In row i and column j of `matrix`, how many neighbours of class i lie in class j."""

    classes: list[Class]
    matrix: Matrix


@dataclass(frozen=True, eq=False, repr=False)
class Isometry(Record):
    """The answer of `decide_isometry`. It is true if the forms are isometric.

    Indefinite forms of rank 3 or more can be isometric with no `transform` known.
    `qfgen.witness.isometry` finds it.
    """

    exists: bool
    transform: Matrix | None

    def __bool__(self) -> bool:
        return self.exists


def decide_isometry(
    first: MatrixLike, second: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> Isometry:
    """Whether Uᵀ·`first`·U = `second` for some U in GL(n, Z), in any signature.

    `primes` are known factors of the determinant.

    >>> bool(decide_isometry("U + E8", "U + E8")), bool(decide_isometry("[1 0; 0 6]", "[2 0; 0 3]"))
    (True, False)
    """
    known = integers(primes, "the primes")
    return Isometry(*_native.decide_isometry(read(first), read(second), known))


def same_spinor_genus(
    first: MatrixLike, second: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> bool:
    """Whether two forms of rank 3 or more lie in one improper spinor genus.

    >>> same_spinor_genus("[2 1 0; 1 2 0; 0 0 18]", "[6 3 0; 3 6 0; 0 0 2]")
    False
    """
    return _native.same_spinor_genus(read(first), read(second), integers(primes, "the primes"))
