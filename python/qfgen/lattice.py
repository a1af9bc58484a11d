"""One definite form: short and close vectors, roots, summands, group, isometry, canonical key.

A negative definite form counts as its negative: norms are |Q(x)|. A long enumeration uses
all cores, or so many `threads`, and gives the same answer either way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import SupportsIndex

from . import _native
from ._matrices import Matrix, MatrixLike, fractions, read, rows_of
from ._numbers import fraction, integer, natural, rational, text, thread_count
from ._record import Record

__all__ = [
    "CANONICAL_GRAM_VERSION",
    "Automorphisms",
    "CanonicalGram",
    "CloseVector",
    "Decomposition",
    "Invariants",
    "RootSystem",
    "ShortVector",
    "automorphism_order",
    "automorphisms",
    "canonical_gram",
    "close_vectors",
    "closest_vectors",
    "decomposition",
    "invariants",
    "isometry",
    "kissing_number",
    "minimum",
    "root_system",
    "short_vectors",
    "shortest_vector",
    "successive_minima",
    "theta_series",
    "vector_below",
]

CANONICAL_GRAM_VERSION: int = _native.CANONICAL_GRAM_VERSION


@dataclass(frozen=True, eq=False, repr=False)
class Automorphisms(Record):
    """The group of the integer matrices U with UᵀGU = G."""

    order: int
    generators: list[Matrix]


@dataclass(frozen=True, eq=False, repr=False)
class CanonicalGram(Record):
    """The one Gram matrix that stands for a class, and a U for which it is UᵀGU."""

    form: Matrix
    transform: Matrix


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(Record):
    """The indecomposable summands, and a U for which UᵀGU is their orthogonal sum."""

    summands: list[Matrix]
    transform: Matrix


@dataclass(frozen=True, eq=False, repr=False)
class ShortVector(Record):
    """A vector x ≠ 0 that stands for x and −x."""

    norm: int
    coordinates: list[int]


@dataclass(frozen=True, eq=False, repr=False)
class CloseVector(Record):
    """A lattice point x near a target t, at the `distance` |Q(x − t)|."""

    distance: Fraction
    coordinates: list[int]


@dataclass(frozen=True, eq=False, repr=False)
class RootSystem(Record):
    """The type of a root system. It prints like `A1^2 D4 E8`, and as nothing if it is empty.

    Each of the `components` is a letter and a rank. Bₙ is the vectors of norm 1 and 2 in Zⁿ.
    """

    components: list[tuple[str, int]]
    root_count: int
    weyl_order: int

    def _powers(self) -> list[tuple[str, int, int]]:
        return [(*component, len(list(run))) for component, run in groupby(self.components)]

    def __str__(self) -> str:
        return " ".join(f"{x}{n}^{k}" if k > 1 else f"{x}{n}" for x, n, k in self._powers())

    def _latex_(self) -> str:
        parts = (f"{x}_{{{n}}}^{{{k if k > 1 else ''}}}" for x, n, k in self._powers())
        return " ".join(parts) or r"\emptyset"


@dataclass(frozen=True, eq=False, repr=False)
class Invariants(Record):
    """What `invariants` finds. `summands` has the ranks of the indecomposable summands."""

    minimum: int
    kissing_number: int
    successive_minima: list[int]
    root_system: RootSystem
    summands: list[int]
    theta: list[int]


def automorphisms(form: MatrixLike) -> Automorphisms:
    """The automorphism group, with generators.

    >>> automorphisms("A2").order
    12
    """
    return Automorphisms(*_native.automorphisms(read(form)))


def automorphism_order(form: MatrixLike) -> int:
    """The number of integer matrices U with UᵀGU = G.

    >>> automorphism_order("E8")
    696729600
    """
    return _native.automorphism_order(read(form))


def isometry(first: MatrixLike, second: MatrixLike) -> Matrix | None:
    """A matrix U of determinant ±1 with Uᵀ·`first`·U = `second`, or None if there is none.

    >>> isometry("E8 + A1", "E7 + A1 + A1") is None
    True
    """
    return _native.isometry(read(first), read(second))


def canonical_gram(form: MatrixLike) -> CanonicalGram:
    """A Gram matrix that two forms share exactly when they are isometric, in every release.

    >>> canonical_gram("A3").form == canonical_gram([[2, 1, 1], [1, 2, 1], [1, 1, 2]]).form
    True
    """
    return CanonicalGram(*_native.canonical_gram(read(form)))


def decomposition(form: MatrixLike) -> Decomposition:
    """The indecomposable summands, which are unique as sublattices.

    >>> sorted(decomposition([[1, 1], [1, 3]]).summands)
    [[[1]], [[2]]]
    """
    return Decomposition(*_native.decomposition(read(form)))


def short_vectors(
    form: MatrixLike, bound: SupportsIndex, *, threads: SupportsIndex | None = None
) -> list[ShortVector]:
    """One of x and −x for every x ≠ 0 with |Q(x)| ≤ `bound`, by increasing norm.

    >>> [vector.norm for vector in short_vectors("A2", 6)]
    [2, 2, 2, 6, 6, 6]
    """
    vectors = _native.short_vectors(read(form), integer(bound, "the bound"), thread_count(threads))
    return [ShortVector(*vector) for vector in vectors]


def minimum(form: MatrixLike, *, threads: SupportsIndex | None = None) -> int:
    """The least |Q(x)| with x ≠ 0.

    >>> minimum("E8(3)")
    6
    """
    return shortest_vector(form, threads=threads).norm


def shortest_vector(form: MatrixLike, *, threads: SupportsIndex | None = None) -> ShortVector:
    """A vector x ≠ 0 with the least |Q(x)|. That none is shorter is proved.

    >>> shortest_vector([[5, 4], [4, 5]]).norm
    2
    """
    return ShortVector(*_native.shortest_vector(read(form), thread_count(threads)))


def vector_below(
    form: MatrixLike, norm: SupportsIndex, *, threads: SupportsIndex | None = None
) -> ShortVector | None:
    """Some x ≠ 0 with |Q(x)| < `norm`, or None if the minimum is proved to be at least that.

    >>> vector_below("E8", 2) is None, vector_below("E8", 3).norm
    (True, 2)
    """
    found = _native.vector_below(read(form), integer(norm, "the norm"), thread_count(threads))
    return None if found is None else ShortVector(*found)


_Target = str | Sequence[SupportsIndex | Fraction]


def _near(
    form: MatrixLike, target: _Target, bound: tuple[int, int] | None, threads: SupportsIndex | None
) -> list[CloseVector]:
    point = (
        text(target, "the target") if isinstance(target, str) else fractions(rows_of([target]))[0]
    )
    found = _native.close_vectors(read(form), point, bound, thread_count(threads))
    return [CloseVector(fraction(distance), coordinates) for distance, coordinates in found]


def closest_vectors(
    form: MatrixLike, target: _Target, *, threads: SupportsIndex | None = None
) -> list[CloseVector]:
    """All x at which |Q(x − t)| is least, for an exact target t in the coordinates of the form.

    >>> [point.coordinates for point in closest_vectors("A2", "(2/3, 1/3)")]
    [[0, 0], [1, 0], [1, 1]]
    """
    return _near(form, target, None, threads)


def close_vectors(
    form: MatrixLike,
    target: _Target,
    bound: SupportsIndex | Fraction,
    *,
    threads: SupportsIndex | None = None,
) -> list[CloseVector]:
    """All x with |Q(x − t)| ≤ `bound`, by increasing distance.

    >>> [str(point.distance) for point in close_vectors("<4>", [Fraction(1, 4)], 3)]
    ['1/4', '9/4']
    """
    most = rational(bound, "the bound")
    return _near(form, target, (most.numerator, most.denominator), threads)


def kissing_number(form: MatrixLike, *, threads: SupportsIndex | None = None) -> int:
    """The number of vectors at the minimum, counting both x and −x.

    >>> kissing_number("D4")
    24
    """
    return _native.kissing_number(read(form), thread_count(threads))


def successive_minima(form: MatrixLike) -> list[int]:
    """For each k up to the rank, the least norm up to which there are k independent vectors.

    >>> successive_minima("A2 + <7>")
    [2, 2, 7]
    """
    return _native.successive_minima(read(form))


def theta_series(
    form: MatrixLike, bound: SupportsIndex, *, threads: SupportsIndex | None = None
) -> list[int]:
    """At each index k up to `bound`, which is included, the number of x with |Q(x)| = k.

    That is `bound + 1` terms. `Genus.average_theta_series` takes the number of terms instead.

    >>> theta_series("E8", 4)
    [1, 0, 240, 0, 2160]
    """
    return _native.theta_series(read(form), natural(bound, "the bound"), thread_count(threads))


def root_system(form: MatrixLike) -> RootSystem:
    """The root system of the vectors with |Q(x)| = 1 or 2.

    >>> print(root_system("D4 + A1 + A1 + <4>"))
    A1^2 D4
    """
    return RootSystem(*_native.root_system(read(form)))


def invariants(form: MatrixLike, terms: SupportsIndex | None = None) -> Invariants:
    """The minima, roots, summands and theta series of a form.

    The series counts the vectors of norm 0 to `terms` − 1. By default it has 10 terms, but past
    rank 12 it stops at the minimum.

    >>> found = invariants("A2 + A1", terms=3)
    >>> found.kissing_number, str(found.root_system), sorted(found.summands), found.theta
    (8, 'A1 A2', [1, 2], [1, 0, 8])
    """
    count = None if terms is None else natural(terms, "the number of terms")
    kissing, minima, roots, summands, theta = _native.invariants(read(form), count)
    return Invariants(
        minimum=minima[0],
        kissing_number=kissing,
        successive_minima=minima,
        root_system=RootSystem(*roots),
        summands=summands,
        theta=theta,
    )
