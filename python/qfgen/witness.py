"""The things themselves: vectors of a given norm, isometries and embeddings.

Each is multiplied out before it is returned, and "no" is said only with a proof. A search that
passes its limit raises `LimitError`. `primes` are known factors of a determinant or of the value.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, SupportsIndex, TypeVar

from . import _native
from ._matrices import Matrix, MatrixLike, read, read_with_factor
from ._numbers import flag, fraction, integer, integers, rational
from ._record import Record

__all__ = [
    "Embedding",
    "RationalIsometry",
    "Solution",
    "embeddings",
    "hasse_invariant",
    "hilbert_symbol",
    "isometry",
    "maximal_isotropic_sublattice",
    "rational_isometry",
    "solve",
    "solve_rationally",
    "witt_index",
]

T = TypeVar("T", int, Fraction)


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Record, Generic[T]):
    """A `vector`, or else the `reason` why there is none, with its `prime` if it has one.

    It is true if there is a vector.
    """

    vector: list[T] | None
    reason: str | None
    prime: int | None

    def __bool__(self) -> bool:
        return self.vector is not None


@dataclass(frozen=True, eq=False, repr=False)
class RationalIsometry(Record):
    """A `transform`, or else the `reason` why there is none. It is true if there is one."""

    transform: list[list[Fraction]] | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.transform is not None


@dataclass(frozen=True, eq=False, repr=False)
class Embedding(Record):
    """A `matrix` E for which EᵀGE is the form that is embedded, and its complement.

    `complement_basis` has one vector a row.
    """

    matrix: Matrix
    complement_basis: Matrix
    complement_gram: Matrix


def _known(primes: Iterable[SupportsIndex]) -> list[int]:
    return integers(primes, "the primes")


def _pair(value: object, name: str, factor: int = 1) -> tuple[int, int]:
    number = rational(value, name)
    return factor * number.numerator, number.denominator


def solve(
    form: MatrixLike,
    value: SupportsIndex,
    *,
    primitive: bool = False,
    primes: Iterable[SupportsIndex] = (),
) -> Solution[int]:
    """Integers x, not all 0, with Q(x) = `value`. For 0, or with `primitive`, they are coprime.

    Q(x) is xᵀGx for a matrix, and the value of a polynomial or of a quadratic form.

    >>> [abs(x) for x in solve("x^2 - 61y^2", -1).vector]
    [29718, 3805]
    >>> solve("x^2 + y^2 + z^2", 7)
    Solution(vector=None, reason='there is no solution at the prime 2', prime=2)
    """
    rows, factor = read_with_factor(form)
    norm = factor * integer(value, "the value")
    return Solution(*_native.solve(rows, norm, flag(primitive, "primitive"), _known(primes)))


def solve_rationally(
    form: MatrixLike, value: SupportsIndex | Fraction, *, primes: Iterable[SupportsIndex] = ()
) -> Solution[Fraction]:
    """`solve` in fractions.

    >>> x, y = solve_rationally("x^2 - 34y^2", -1).vector
    >>> x**2 - 34 * y**2
    Fraction(-1, 1)
    """
    rows, factor = read_with_factor(form)
    norm = _pair(value, "the value", factor)
    pairs, reason, prime = _native.solve_rationally(rows, norm, _known(primes))
    return Solution(None if pairs is None else list(map(fraction, pairs)), reason, prime)


def isometry(
    first: MatrixLike, second: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> Matrix | None:
    """A matrix U in GL(n, Z) with Uᵀ·`first`·U = `second`, in any signature, if there is one.

    >>> len(isometry("U + E8(-1) + D8(-1)", "U + D16(-1)"))
    18
    """
    return _native.find_isometry(read(first), read(second), _known(primes))


def rational_isometry(
    first: MatrixLike, second: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> RationalIsometry:
    """A rational matrix U with Uᵀ·`first`·U = `second`, or the invariant that differs.

    >>> rational_isometry("<1, 1>", "<7, 7>").reason
    'the forms differ in the Hasse invariant at 7'
    """
    rows, reason = _native.rational_isometry(read(first), read(second), _known(primes))
    transform = None if rows is None else [list(map(fraction, row)) for row in rows]
    return RationalIsometry(transform, reason)


def embeddings(
    form: MatrixLike, ambient: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> list[Embedding]:
    """Primitive embeddings into that one lattice, one for each genus of complements.

    >>> [len(found.complement_gram) for found in embeddings("A2", "E8")]
    [6]
    """
    found = _native.embeddings(read(form), read(ambient), _known(primes))
    return [Embedding(*parts) for parts in found]


def hilbert_symbol(
    a: SupportsIndex | Fraction, b: SupportsIndex | Fraction, prime: SupportsIndex
) -> int:
    """1 if ax² + by² = 1 has a solution in the p-adic numbers, and −1 if not.

    >>> hilbert_symbol(-1, -1, 2)
    -1
    """
    return _native.hilbert_symbol(_pair(a, "a"), _pair(b, "b"), integer(prime, "the prime"))


def hasse_invariant(form: MatrixLike, prime: SupportsIndex) -> int:
    """The product of the symbols (aᵢ, aⱼ) over i < j, for a diagonal form that is equivalent to G.

    >>> hasse_invariant("<7, 7>", 7)
    -1
    """
    return _native.hasse_invariant(read(form), integer(prime, "the prime"))


def witt_index(form: MatrixLike, *, primes: Iterable[SupportsIndex] = ()) -> int:
    """The dimension of the largest subspaces over Q on which a form vanishes.

    >>> witt_index("<1, 1, -5, -5>"), witt_index("<1, 1, -7, -7>")
    (2, 0)
    """
    return _native.witt_index(read(form), _known(primes))


def maximal_isotropic_sublattice(
    form: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> Matrix:
    """A basis of a maximal sublattice on which a form vanishes, with one vector a row.

    >>> len(maximal_isotropic_sublattice("U^3 + E8(-1)^2"))
    3
    """
    return _native.maximal_isotropic_sublattice(read(form), _known(primes))
