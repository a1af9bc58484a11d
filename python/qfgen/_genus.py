"""The front door: a genus, and all that follows from its symbol."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import total_ordering
from operator import methodcaller
from typing import Any, Literal, NamedTuple, Protocol, SupportsIndex, TypeAlias, TypeVar

from . import _native, _sage
from ._discriminant import DiscriminantForm
from ._listing import Listing
from ._local import LocalSymbol
from ._matrices import Matrix, MatrixLike, noted, read
from ._numbers import (
    flag,
    fraction,
    integer,
    integers,
    limit_or_none,
    natural,
    seed_or_random,
    several,
    text,
    thread_count,
    wrong_type,
)
from ._operators import HeckeOperators
from ._record import Record, Typeset
from .classes import Class, Classes, NeighbourMatrix
from .errors import InvalidArgumentError

T = TypeVar("T")


class _SageGenus(Protocol):
    def signature_pair(self) -> Any: ...


Notation: TypeAlias = Literal["text", "latex", "sage", "oscar", "label", "lmfdb"]


class Signature(NamedTuple):
    """The numbers of positive and of negative eigenvalues."""

    positive: int
    negative: int


class SpinorGenera(NamedTuple):
    """The numbers of proper and of improper spinor genera."""

    proper: int
    improper: int


@dataclass(frozen=True, eq=False, repr=False)
class Info(Record):
    """The invariants of a genus that need no search.

    `class_number`, `mass` and `minimum_bound` are None past a limit, and the last two also for an
    indefinite genus. So is the class number of a definite genus of rank 3 or more.
    """

    genus: "Genus"
    rank: int
    signature: Signature
    determinant: int
    even: bool
    level: int
    scale: int
    norm: int
    oddity: int
    discriminant_group: list[int]
    spinor_genera: int
    proper_spinor_genera: int
    mixing_bits: int
    local: list[LocalSymbol]
    class_number: int | None
    mass: Fraction | None
    minimum_bound: int | None

    # Python 3.10 pickles a `Fraction` as decimal text, which fails past 4,300 digits.
    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "mass": self.mass and self.mass.as_integer_ratio()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, mass=state["mass"] and fraction(state["mass"]))


def signature_of(pair: Sequence[SupportsIndex]) -> tuple[int, int]:
    # Sage's `signature()` is a single number, and a set has no order.
    if not isinstance(pair, tuple | list):
        raise wrong_type("a signature", "a pair (positive, negative)", pair)
    if len(pair) != 2:
        raise InvalidArgumentError("a signature must be a pair (positive, negative)")
    positive, negative = (natural(count, "each part of a signature", 2**32) for count in pair)
    return positive, negative


@total_ordering
class Genus(Typeset):
    """All forms that are equivalent to each other over the reals and all the p-adic integers.

    It is built from a symbol as Oscar, Sage, DefLatDB, the LMFDB, or Conway and Sloane write it,
    from a named sum, or from a Sage genus. For a matrix, use `Genus.of`.

    >>> genus = Genus("II_{3,19}(2^{+7}_1 4^{+1}_7 3^{-2})")
    >>> genus
    Genus('II_(3, 19) 2^7_1 4^1_7 3^-2')
    >>> genus.rank(), genus.determinant()
    (22, -4608)
    >>> print(Genus("U + E8(-1) + <-2>"))
    II_(1, 10) 2^1_7
    """

    __slots__ = ("_inner",)
    _inner: _native.Genus

    def __init__(self, symbol: "GenusLike") -> None:
        if isinstance(symbol, str):
            self._inner = noted(*_native.Genus.parse(text(symbol, "a symbol")))
        elif isinstance(symbol, Genus):
            self._inner = symbol._inner
        elif _sage.is_genus(symbol):
            self._inner = Genus.new(symbol.signature_pair(), _sage.local_symbols(symbol))._inner
        else:
            hint = "; for the genus of a matrix, use Genus.of"
            raise wrong_type("a genus", "a symbol or a Sage genus", symbol, hint)

    @classmethod
    def _wrap(cls, inner: _native.Genus) -> "Genus":
        genus = cls.__new__(cls)
        genus._inner = inner
        return genus

    # Other ways to a genus

    @classmethod
    def of(cls, form: MatrixLike, *, primes: Iterable[SupportsIndex] = ()) -> "Genus":
        """The genus of a form. `primes` are known factors of the determinant.

        >>> Genus.of([[2, -1], [-1, 2]])
        Genus('II_(2, 0) 3^-1')
        """
        return cls._wrap(_native.Genus.of(read(form), integers(primes, "the primes")))

    @classmethod
    def new(
        cls, signature: Sequence[SupportsIndex], local_symbols: Iterable[LocalSymbol]
    ) -> "Genus":
        """The genus with these symbols at 2 and at every prime that divides the determinant.

        >>> Genus.new((2, 0), [LocalSymbol.of("A2", p) for p in (2, 3)])
        Genus('II_(2, 0) 3^-1')
        """
        symbols = []
        for symbol in several(local_symbols, "the local symbols"):
            if not isinstance(symbol, LocalSymbol):
                raise wrong_type("a local symbol", "a LocalSymbol", symbol)
            symbols.append(symbol._inner)
        return cls._wrap(_native.Genus(signature_of(signature), symbols))

    @classmethod
    def from_discriminant_form(
        cls,
        signature: Sequence[SupportsIndex],
        form: DiscriminantForm | MatrixLike | Sequence[Sequence[Fraction | int]],
    ) -> "Genus":
        """The even genus with a signature and a `DiscriminantForm`, or a `NoLatticeError`.

        >>> Genus.from_discriminant_form((6, 0), [[Fraction(-2, 3)]]) == Genus("E6")
        True
        """
        inner = (form if isinstance(form, DiscriminantForm) else DiscriminantForm(form))._inner
        return cls._wrap(_native.Genus.from_discriminant_form(signature_of(signature), inner))

    @classmethod
    def all(
        cls,
        signature: Sequence[SupportsIndex],
        determinant: SupportsIndex,
        *,
        even: bool = False,
        max_level: SupportsIndex | None = None,
        primes: Iterable[SupportsIndex] = (),
    ) -> "Listing[Genus]":
        """All genera of a signature and a determinant. `qfgen.genera` takes ranges of both.

        >>> list(Genus.all((2, 0), 3, even=True))
        [Genus('II_(2, 0) 3^-1')]
        """
        value = integer(determinant, "the determinant")
        source = _native.genera(
            [signature_of(signature)],
            [(value, value, 1)],
            flag(even, "even"),
            None,
            None if max_level is None else integer(max_level, "max_level"),
            integers(primes, "the primes"),
        )
        return Listing(source, cls._wrap)

    # Forms

    def representative(self) -> Matrix:
        """A fixed form in the genus, with small entries.

        >>> Genus("I_(1, 1)").representative()
        [[1, 0], [0, -1]]
        """
        return self._inner.representative()

    def sample_form(self, seed: SupportsIndex | None = None) -> Matrix:
        """A random form whose class is drawn by mass, as `qfgen sample --seed` prints it.

        A seed has up to 256 bits. A `Sampler` gives options, and many draws for less.

        >>> genus = Genus("II_(24, 0)")
        >>> genus.sample_form(seed=1) == genus.sample_form(seed=1) != genus.sample_form(seed=2)
        True
        """
        return _native.Sampler(self._inner, None, None, None).sample(seed_or_random(seed), 0)

    def contains(self, form: MatrixLike) -> bool:
        """Whether a form lies in the genus, as `form in genus` says too. Nothing is factored.

        >>> Genus("II_(8, 0)").contains("E8"), "D8" in Genus("II_(8, 0)")
        (True, False)
        """
        return self._inner.contains(read(form))

    def __contains__(self, form: MatrixLike) -> bool:
        return self.contains(form)

    def mismatch(self, form: MatrixLike) -> str | None:
        """The first invariant in which a form differs from the genus, or None if it is a member.

        >>> Genus("II_(8, 0)").mismatch("D8")
        'the determinant is 4, not 1'
        """
        return self._inner.mismatch(read(form))

    def certificate(self, form: MatrixLike) -> str | None:
        """A proof of membership that others can check, as JSON, or None for a form outside.

        >>> import json
        >>> [local["prime"] for local in json.loads(Genus("A2").certificate("A2"))["local"]]
        [2, 3]
        """
        return self._inner.certificate(read(form))

    # Classes

    def classes(
        self,
        limit: SupportsIndex | None = _native.CLASSES,
        *,
        known: Iterable[Class | MatrixLike] = (),
        threads: SupportsIndex | None = None,
    ) -> Classes:
        """One reduced form for each class of a definite genus, with the order of its group.

        They are found on demand. A genus with more than `limit` classes gives a `LimitError`, at
        once if its mass shows it. With None, the first classes of any genus can be had.

        The classes of the `known` forms are checked and left out, so that a saved list can be taken
        up. The search uses all cores, or so many `threads`; the list is the same either way.

        >>> classes = Genus("II_(16, 0)").classes()
        >>> first = next(classes)
        >>> rest = list(Genus("II_(16, 0)").classes(known=[first]))
        >>> sorted(found.automorphisms for found in [first, *rest])
        [685597979049984000, 970864271032320000]
        """
        forms = [read(x.form if isinstance(x, Class) else x) for x in several(known, "known")]
        return Classes(*self._inner.classes(limit_or_none(limit), forms, thread_count(threads)))

    def representatives(
        self,
        limit: SupportsIndex | None = _native.CLASSES,
        *,
        threads: SupportsIndex | None = None,
    ) -> Listing[Matrix]:
        """One small form for each class, in any signature. The options are those of `classes`.

        >>> len(list(Genus.of([[1, 0], [0, -37]]).representatives()))
        2
        """
        source = self._inner.representatives(limit_or_none(limit), thread_count(threads))
        return Listing(source, list)

    def spinor_representatives(self) -> Listing[Matrix]:
        """One small form from each improper spinor genus, in rank 3 or more.

        >>> len(list(Genus("A2 + <18>").spinor_representatives()))
        2
        """
        return Listing(self._inner.spinor_representatives(), list)

    def class_number(self, *, threads: SupportsIndex | None = None) -> int:
        """The number of classes. A definite genus of rank 3 or more is listed to count them.

        >>> Genus("I_(12, 0)").class_number()
        3
        """
        return self._inner.class_number(thread_count(threads))

    def class_number_without_search(self) -> int | None:
        """The class number, or None for a definite genus of rank 3 or more."""
        return self._inner.class_number_without_search()

    def neighbour_matrix(
        self, prime: SupportsIndex, *, threads: SupportsIndex | None = None
    ) -> NeighbourMatrix:
        """The classes of a definite genus, and how many neighbours each has in each other.

        >>> sorted(map(sorted, Genus("II_(16, 0)").neighbour_matrix(2).matrix))
        [[12870, 20025], [14670, 18225]]
        """
        p = integer(prime, "the prime")
        classes, matrix = self._inner.neighbour_matrix(p, thread_count(threads))
        return NeighbourMatrix([Class(*found) for found in classes], matrix)

    def hecke_operators(
        self, limit: SupportsIndex | None = _native.CLASSES, *, threads: SupportsIndex | None = None
    ) -> HeckeOperators:
        """The neighbour matrices of a definite genus at any primes, on one list of its classes.

        >>> operators = Genus.of([[2, 0, 1], [0, 2, 0], [1, 0, 6]]).hecke_operators()
        >>> sorted(operators.sparse(2).to_dict().values()), sum(operators.row(100003, 0))
        ([1, 2, 3], 100004)
        """
        most, count = limit_or_none(limit), thread_count(threads)
        return HeckeOperators(_native.HeckeOperators(self._inner, most, count))

    # Invariants

    def info(self) -> Info:
        """What `qfgen info` prints.

        >>> info = Genus("D4").info()
        >>> info.discriminant_group, info.mass
        ([2, 2], Fraction(1, 1152))
        """
        fields = self._inner.info()
        return Info(
            genus=self,
            rank=self.rank(),
            signature=self.signature(),
            even=self.is_even(),
            local=self.local_symbols(),
            **{**fields, "mass": fields["mass"] and fraction(fields["mass"])},
        )

    def rank(self) -> int:
        """The number of variables."""
        return sum(self._inner.signature())

    def signature(self) -> Signature:
        """The pair (positive, negative), which Sage calls `signature_pair`."""
        return Signature(*self._inner.signature())

    def is_definite(self) -> bool:
        """Whether the forms are positive or negative definite."""
        return 0 in self._inner.signature()

    def is_even(self) -> bool:
        """Whether Q(x) is even for every x."""
        return self._inner.is_even()

    def determinant(self) -> int:
        """The determinant of every Gram matrix in the genus, with its sign."""
        return self._inner.determinant()

    def level(self) -> int:
        """The least N > 0 for which N·G⁻¹ is integral."""
        return self._inner.level()

    def scale(self) -> int:
        """The greatest common divisor of the entries of G."""
        return self._inner.scale()

    def norm(self) -> int:
        """The greatest common divisor of the values Q(x)."""
        return self._inner.norm()

    def oddity(self) -> int:
        """The oddity mod 8."""
        return self._inner.oddity()

    def local_symbols(self) -> list[LocalSymbol]:
        """The symbols at 2 and at the odd primes that divide the determinant, in order."""
        return [LocalSymbol._wrap(symbol) for symbol in self._inner.local_symbols()]

    def local_symbol(self, prime: SupportsIndex) -> LocalSymbol:
        """The symbol at any prime.

        >>> print(Genus("A2").local_symbol(5))
        1^-2
        """
        return LocalSymbol._wrap(self._inner.local_symbol(integer(prime, "the prime")))

    def spinor_genera(self) -> SpinorGenera:
        """The numbers of proper and of improper spinor genera."""
        return SpinorGenera(*self._inner.spinor_genera())

    def discriminant_form(self) -> DiscriminantForm:
        """The discriminant group and its form.

        >>> Genus("A2").discriminant_form().gram_matrix()
        [[Fraction(2, 3)]]
        """
        inner = self._inner.discriminant_form()
        return DiscriminantForm._wrap(inner, methodcaller("discriminant_form"), (self,))

    # Siegel's formulas

    def mass(self) -> Fraction:
        """The sum of 1/|Aut| over the classes of a definite genus.

        >>> Genus("II_(8, 0)").mass()
        Fraction(1, 696729600)
        """
        return fraction(self._inner.mass())

    def average_theta_series(self, terms: SupportsIndex = 10) -> list[Fraction]:
        """For each m below `terms`, the mean number of vectors with |Q(x)| = m, by mass.

        The last norm is `terms - 1`. `lattice.theta_series` takes the last norm instead, and so
        gives one term more for the same argument.

        >>> Genus("II_(24, 0)").average_theta_series(3)
        [Fraction(1, 1), Fraction(0, 1), Fraction(65520, 691)]
        """
        series = self._inner.average_theta_series(natural(terms, "the number of terms"))
        return [fraction(coefficient) for coefficient in series]

    def average_theta_coefficient(
        self, norm: SupportsIndex, *, primes: Iterable[SupportsIndex] = ()
    ) -> Fraction:
        """One coefficient of the average theta series. `primes` are known factors of the norm.

        >>> Genus("II_(8, 0)").average_theta_coefficient(4)
        Fraction(2160, 1)
        """
        known = integers(primes, "the primes")
        return fraction(self._inner.average_theta_coefficient(integer(norm, "the norm"), known))

    def local_density(self, prime: SupportsIndex, number: SupportsIndex) -> Fraction:
        """The limit of p^(−k(n − 1)) times the number of x mod pᵏ with Q(x) ≡ `number` mod pᵏ.

        >>> Genus("I_(2, 0)").local_density(3, 1)
        Fraction(4, 3)
        """
        p, m = integer(prime, "the prime"), integer(number, "the number")
        return fraction(self._inner.local_density(p, m))

    def minimum_bound(self) -> int:
        """The largest m such that the mean number of vectors with 0 < |Q(x)| < m is below 2."""
        return self._inner.minimum_bound()

    # Other genera

    def direct_sum(self, other: "GenusLike") -> "Genus":
        """The genus of the orthogonal sum.

        >>> Genus("U").direct_sum("E8")
        Genus('II_(9, 1)')
        """
        return self._wrap(self._inner.direct_sum(Genus(other)._inner))

    def rescale(self, multiplier: SupportsIndex) -> "Genus":
        """The genus of the forms multiplied by a non-zero integer.

        >>> Genus("E8").rescale(-2)
        Genus('II_(0, 8) 2^8')
        """
        return self._wrap(self._inner.rescale(integer(multiplier, "the multiplier")))

    def primitive(self) -> "Genus":
        """The genus divided by its scale."""
        return self._wrap(self._inner.primitive())

    def rescaled_dual(self) -> "Genus":
        """The genus of the dual lattices, multiplied by the level to be integral."""
        return self._wrap(self._inner.rescaled_dual())

    def overlattices(self) -> "list[tuple[Genus, int]]":
        """The genera of the overlattices with their indices: the even ones if this genus is even.

        >>> Genus("D8").overlattices()
        [(Genus('II_(8, 0) 2^2'), 1), (Genus('II_(8, 0)'), 2)]
        """
        return [(self._wrap(genus), index) for genus, index in self._inner.overlattices()]

    def maximal_overlattice(self) -> "tuple[Genus, int]":
        """The one genus of the maximal overlattices, and their index."""
        genus, index = self._inner.maximal_overlattice()
        return self._wrap(genus), index

    def complement(self, signature: Sequence[SupportsIndex]) -> "Genus":
        """The genus of a given signature of the complements in an even unimodular lattice.

        >>> Genus("<4>").complement((2, 19))
        Genus('II_(2, 19) 4^1_7')
        """
        return self._wrap(self._inner.complement(signature_of(signature)))

    def complements_in(self, ambient: "GenusLike") -> "list[Genus]":
        """The genera of the complements of all primitive embeddings into another genus.

        >>> Genus("A2").complements_in("E8") == [Genus("E6")]
        True
        """
        return [self._wrap(genus) for genus in self._inner.complements_in(Genus(ambient)._inner)]

    # Conversions

    def to_notation(self, notation: Notation = "text") -> str:
        """The symbol in a notation that `Genus` reads back. Only a primitive genus has a "label".

        >>> Genus("D4").to_notation("lmfdb")
        '4.4.4.2.c'
        """
        return self._inner.to_notation(text(notation, "the notation"))

    def to_sage(self) -> Any:
        """The same genus as Sage's `GenusSymbol_global_ring`. This imports Sage."""
        return _sage.genus(self.signature(), self.local_symbols())

    def __eq__(self, other: object) -> bool:
        return self._inner == other._inner if isinstance(other, Genus) else NotImplemented

    def __lt__(self, other: "Genus") -> bool:
        return self._inner < other._inner if isinstance(other, Genus) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._inner)

    def __reduce__(self) -> tuple[Any, ...]:
        return Genus, (self.to_notation(),)

    def __str__(self) -> str:
        return str(self._inner)

    def __repr__(self) -> str:
        return f"Genus({str(self)!r})"

    def _latex_(self) -> str:
        return self.to_notation("latex")


GenusLike: TypeAlias = Genus | str | _SageGenus
