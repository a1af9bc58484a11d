"""Sublattices, discriminant groups and gluing, in coordinates.

A list of vectors has one a row, in the basis of the form. It may be given as a text, as a matrix of
any system, or as one vector alone. A transformation has its images in its columns, as elsewhere.

>>> e7 = sublattice("E8", [1, 0, 0, 0, 0, 0, 0, 0]).complement.gram
>>> DiscriminantGroup(e7).invariants()
[2]
>>> len(glue("A1", e7).gram)
8
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._matrices import Matrix, MatrixLike, _rows_or_row, fractions, read
from ._numbers import flag, fraction, integers, text
from ._record import Record, Typeset, latex, show
from .errors import InvalidArgumentError

__all__ = [
    "DiscriminantGroup",
    "GluedLattice",
    "Overlattice",
    "Span",
    "Sublattice",
    "VectorsLike",
    "glue",
    "overlattice",
    "overlattices",
    "root_sublattice",
    "sublattice",
]

_Exact: TypeAlias = SupportsIndex | Fraction
VectorsLike: TypeAlias = MatrixLike | Sequence[_Exact] | Sequence[Sequence[_Exact]]
_Pairs: TypeAlias = list[list[tuple[int, int]]]


@dataclass(frozen=True, eq=False, repr=False)
class Span(Record):
    """A small basis, one vector a row, and its products. They may be degenerate, or empty."""

    basis: Matrix
    gram: Matrix


@dataclass(frozen=True, eq=False, repr=False)
class Sublattice(Span):
    """A span with its surroundings.

    `quotient` has the invariants of the saturation over the span, and `index` is their product.
    `divisibility` is the gcd of its products with the lattice. If the span is isotropic, as that of
    one isotropic vector v is, then `isotropic_quotient` is a copy of v^⊥/v.
    """

    index: int
    quotient: list[int]
    saturation: Span
    complement: Span
    divisibility: int
    isotropic_quotient: Span | None


@dataclass(frozen=True, eq=False, repr=False)
class Overlattice(Record):
    """An integral lattice that holds the given one with finite index, and its basis there."""

    gram: Matrix
    basis: list[list[Fraction]]
    index: int


@dataclass(frozen=True, eq=False, repr=False)
class GluedLattice(Record):
    """A unimodular lattice, and the bases of two forms in it."""

    gram: Matrix
    first: Matrix
    second: Matrix


def _vectors(given: Any) -> tuple[str | None, _Pairs]:
    if isinstance(given, str):
        return text(given, "the vectors"), []
    is_empty = isinstance(given, list | tuple) and not given
    return None, [] if is_empty else fractions(_rows_or_row(given))


def _fractions(rows: _Pairs) -> list[list[Fraction]]:
    return [[fraction(entry) for entry in row] for row in rows]


def _sublattice(form: MatrixLike, vectors: tuple[str | None, _Pairs] | None) -> Sublattice:
    (own, *others), (quotient, divisibility) = _native.sublattice(read(form), vectors)
    saturation, complement, *reduced = (Span(*part) for part in others)
    isotropic = reduced[0] if reduced else None
    return Sublattice(
        *own, prod(quotient), quotient, saturation, complement, divisibility, isotropic
    )


def _overlattice(parts: tuple[Matrix, tuple[_Pairs, int]]) -> Overlattice:
    gram, (basis, index) = parts
    return Overlattice(gram, _fractions(basis), index)


def sublattice(form: MatrixLike, vectors: VectorsLike) -> Sublattice:
    """The span of some vectors, which may be dependent.

    >>> line = sublattice("<1, 1, 1>", [2, 2, 2])
    >>> line.index, line.saturation.gram
    (2, [[3]])
    >>> sublattice("U + <-2>", [1, 1, 1]).isotropic_quotient.gram
    [[-2]]
    """
    return _sublattice(form, _vectors(vectors))


def root_sublattice(form: MatrixLike) -> Sublattice:
    """The span of the vectors with |Q(x)| = 1 or 2 in a definite form.

    >>> root_sublattice([[2, 1], [1, 4]]).complement.gram
    [[14]]
    """
    return _sublattice(form, None)


def overlattice(form: MatrixLike, glue: VectorsLike) -> Overlattice:
    """The span of a lattice and rational vectors. Glue that is not integral is refused.

    >>> overlattice("A1^4", [Fraction(1, 2)] * 4).index
    2
    >>> overlattice("A1^4", "1/2 0 0 0")
    Traceback (most recent call last):
    qfgen.errors.InvalidArgumentError: ...vector 1 has the norm 1/2
    """
    return _overlattice(_native.overlattice(read(form), _vectors(glue)))


def overlattices(
    form: MatrixLike, *, no_new_roots: bool = False, primes: Iterable[SupportsIndex] = ()
) -> list[Overlattice]:
    """The overlattices of a definite form up to its automorphisms, by increasing index.

    They are the even ones if it is even. `no_new_roots` keeps those with no more roots than it has.

    >>> [larger.index for larger in overlattices("A2^12", no_new_roots=True)][-1]
    729
    """
    group = _native.DiscriminantGroup(read(form), integers(primes, "the primes"))
    return [_overlattice(x) for x in group.overlattices(not flag(no_new_roots, "no_new_roots"))]


def glue(
    first: MatrixLike, second: MatrixLike, *, primes: Iterable[SupportsIndex] = ()
) -> GluedLattice:
    """A unimodular lattice in which two forms are each other's primitive complements.

    It is even if both are and an even one exists. If there is none, `NoLatticeError` says why.

    >>> len(glue("A2", "E6").second)
    6
    """
    gram, bases = _native.glue(read(first), read(second), integers(primes, "the primes"))
    return GluedLattice(gram, *bases)


class DiscriminantGroup(Typeset):
    """The group L*/L, whose generators are vectors of L*. An element is a list of coefficients.

    `primes` are tried first where the determinant must be factored.

    >>> group = DiscriminantGroup("A2")
    >>> group.invariants(), group.form(), group.action([[0, 1], [1, 0]])
    ([3], [[Fraction(2, 3)]], [[2]])
    """

    __slots__ = ("_gram", "_native", "_primes")

    def __init__(self, form: MatrixLike, primes: Iterable[SupportsIndex] = ()) -> None:
        self._gram, self._primes = read(form), integers(primes, "the primes")
        self._native = _native.DiscriminantGroup(self._gram, self._primes)

    def invariants(self) -> list[int]:
        """The orders of the generators. Each is above 1 and divides the next."""
        return self._native.invariants()

    def generators(self) -> list[list[Fraction]]:
        """The generators, one a row."""
        return _fractions(self._native.generators())

    def form(self) -> list[list[Fraction]]:
        """Their products, not reduced mod 1 or 2."""
        return _fractions(self._native.form())

    def element(self, vector: VectorsLike) -> list[int]:
        """The element in which a vector of L* lies.

        >>> DiscriminantGroup("<4>").element([Fraction(7, 2)])
        [2]
        """
        elements = self._native.elements(_vectors(vector))
        if len(elements) != 1:
            raise InvalidArgumentError(f"expected one vector, but there are {len(elements)}")
        return elements[0]

    def action(self, isometry: MatrixLike) -> Matrix:
        """The action of a U with UᵀGU = G: column j is the image of generator j."""
        return self._native.action(_vectors(isometry))

    def orthogonal_order(self) -> int:
        """The order of O(L*/L), for the quadratic form if L is even, and else the bilinear one.

        >>> DiscriminantGroup("E8(2)").orthogonal_order()
        348364800
        """
        return self._native.orthogonal_order()

    def orthogonal_generators(self) -> list[Matrix]:
        """Generators of O(L*/L), as `action` writes them."""
        return self._native.orthogonal_generators()

    def image_order(self) -> int:
        """The order of the image of O(L) in O(L*/L), for a definite form."""
        return self._native.image_order()

    def __eq__(self, other: object) -> bool:
        return self._gram == other._gram if isinstance(other, DiscriminantGroup) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self._gram)))

    def __reduce__(self) -> tuple[Any, ...]:
        return DiscriminantGroup, (self._gram, self._primes)

    def __repr__(self) -> str:
        return f"DiscriminantGroup({show(self._gram)})"

    def _latex_(self) -> str:
        return r" \oplus ".join(rf"\mathbb{{Z}}/{latex(n)}" for n in self.invariants()) or "0"
