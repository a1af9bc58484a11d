"""Finite quadratic forms."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import methodcaller, neg
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._foreign import is_from_sage
from ._matrices import MatrixLike, fractions, rows_of
from ._numbers import fraction, integers, text, wrong_type
from ._record import Typeset, latex, show
from .errors import InvalidArgumentError

_Pairs: TypeAlias = list[list[tuple[int, int]]]


def _fractions(matrix: Any) -> _Pairs:
    if is_from_sage(matrix, "modules.torsion_quadratic_module", "TorsionQuadraticModule"):
        if matrix.value_module_qf().n != 2 or matrix.value_module().n != 1:
            raise InvalidArgumentError("the form must take values in Q/2Z, as for an even lattice")
        matrix = matrix.gram_matrix_quadratic()
    return fractions(rows_of(matrix))


class DiscriminantForm(Typeset):
    """The group L*/L with its bilinear form into Q/Z and, if L is even, its quadratic form.

    It is built from a symmetric matrix with the norms of generators, mod 2, on its diagonal and
    their products, mod 1, off it; from a symbol such as `2_II^{+2} 3^{-1}`; or from Sage's
    discriminant group of an even lattice. `primes` are known factors of the denominators. The form
    then takes generators of its own: `==` compares the values on those, and `is_isomorphic`
    compares the forms.

    >>> form = DiscriminantForm("[-2/3]")
    >>> form.invariants(), form.signature_mod_8(), form.is_isomorphic(-form)
    ([3], 6, False)
    """

    # New generators need not be the old ones, so a pickle holds the call that made the form.
    __slots__ = ("_inner", "_origin")
    _origin: tuple[Any, ...]

    def __init__(
        self,
        matrix: MatrixLike | Sequence[Sequence[Fraction | int]],
        *,
        primes: Iterable[SupportsIndex] = (),
    ) -> None:
        known = integers(primes, "the primes")
        self.__setstate__((matrix if isinstance(matrix, str) else _fractions(matrix), known))

    def __setstate__(self, state: tuple[str | _Pairs, list[int]]) -> None:
        matrix, known = state
        if isinstance(matrix, str):
            self._inner = _native.DiscriminantForm.parse(text(matrix, "a matrix"), known)
        else:
            self._inner = _native.DiscriminantForm.from_rows(matrix, known)
        self._origin = (DiscriminantForm, ("0",), state)

    @classmethod
    def _wrap(cls, inner: _native.DiscriminantForm, *origin: Any) -> "DiscriminantForm":
        form = cls.__new__(cls)
        form._inner, form._origin = inner, origin
        return form

    def invariants(self) -> list[int]:
        """The orders of the generators. Each is greater than 1 and divides the next."""
        return self._inner.invariants()

    def is_even(self) -> bool:
        """Whether there is a quadratic form, and not only a bilinear one."""
        return self._inner.is_even()

    def gram_matrix(self) -> list[list[Fraction]]:
        """The products of the generators in [0, 1). If the form is even, norms are in [0, 2).

        >>> DiscriminantForm("[1/2 0; 0 3/4]").gram_matrix()
        [[Fraction(1, 2), Fraction(0, 1)], [Fraction(0, 1), Fraction(3, 4)]]
        """
        size, zero = len(self.invariants()), Fraction(0)
        rows = [[zero] * size for _ in range(size)]
        for i, j, value in self._inner.values():
            rows[i][j] = rows[j][i] = fraction(value)
        return rows

    def signature_mod_8(self) -> int:
        """Positive minus negative, mod 8, for every even lattice that has this form."""
        return self._inner.signature_mod_8()

    def direct_sum(self, other: "DiscriminantForm") -> "DiscriminantForm":
        """The orthogonal sum of two even forms, on new generators."""
        inner = self._inner.direct_sum(_inner_of(other))
        return self._wrap(inner, methodcaller("direct_sum", other), (self,))

    def is_isomorphic(self, other: "DiscriminantForm") -> bool:
        """Whether an isomorphism of the groups takes one quadratic form to the other."""
        return self._inner.is_isomorphic(_inner_of(other))

    def __neg__(self) -> "DiscriminantForm":
        return self._wrap(self._inner.negative(), neg, (self,))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DiscriminantForm):
            return NotImplemented
        return self._inner == other._inner

    def __hash__(self) -> int:
        return hash(self._inner)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._origin

    def __repr__(self) -> str:
        kind = "quadratic" if self.is_even() else "bilinear"
        return f"<DiscriminantForm: {kind}, with invariants {show(self.invariants())}>"

    def _latex_(self) -> str:
        return latex(self.gram_matrix()) if self.invariants() else "0"


def _inner_of(form: object) -> _native.DiscriminantForm:
    if not isinstance(form, DiscriminantForm):
        raise wrong_type("the other form", "a DiscriminantForm", form)
    return form._inner
