"""The forms of Sage, SymPy, PARI and fpylll, as texts or rows. Nothing is imported to find them."""

import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from . import _native
from ._numbers import rational, wrong_type
from .errors import LimitError, MatrixError

_POLYNOMIAL = "a polynomial with exact rational coefficients"


def _is_from(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_from_sage(value: object, module: str, name: str) -> bool:
    """Whether a value belongs to one of Sage's classes."""
    return _is_from(value, f"sage.{module}", name)


def is_from_pari(value: Any, kind: str) -> bool:
    return _is_from(value, "cypari2.gen", "Gen") and value.type() == kind


def is_from_fpylll(value: object) -> bool:
    return _is_from(value, "fpylll.fplll.integer_matrix", "IntegerMatrix")


def is_lattice(value: object) -> bool:
    return is_from_sage(
        value, "modules.free_quadratic_module", "FreeQuadraticModule_generic"
    ) or is_from_sage(
        value, "modules.free_module_integer", "FreeModule_submodule_with_basis_integer"
    )


def check_size(size: int) -> None:
    if size > _native.RANK:
        raise LimitError(f"past the limit: the rank may be at most {_native.RANK}")


def _pari_number(value: Any) -> int | Fraction:
    if value.type() not in ("t_INT", "t_FRAC"):
        raise wrong_type("an entry", "an exact fraction", value, f" of type {value.type()}")
    return Fraction(int(value.numerator()), int(value.denominator()))


def _entries(matrix: Any, height: int, width: int, number: Callable[[Any], Any]) -> list[list[Any]]:
    check_size(max(height, width))
    return [[number(matrix[i, j]) for j in range(width)] for i in range(height)]


def rows(matrix: Any) -> list[list[Any]] | None:
    """The rows of a matrix that does not list them itself."""
    if is_from_pari(matrix, "t_MAT"):
        return _entries(matrix, matrix.nrows(), matrix.ncols(), _pari_number)
    return _entries(matrix, matrix.nrows, matrix.ncols, int) if is_from_fpylll(matrix) else None


def coefficients(form: Any) -> tuple[list[Any], str] | None:
    """The coefficients of a binary or ternary form, with their layout."""
    if is_from_sage(form, "quadratic_forms.binary_qf", "BinaryQF"):
        return list(form), "binary"
    if is_from_sage(form, "quadratic_forms.ternary_qf", "TernaryQF"):
        return list(form.coefficients()), "ternary"
    if is_from_pari(form, "t_QFB"):
        return [int(x) for x in form.Vec()][:3], "binary"
    return None


def _written(count: int, terms: Iterable[tuple[Sequence[int], object]]) -> str:
    def term(exponents: Sequence[int], coefficient: object) -> str:
        if sum(exponents) != 2 or min(exponents) < 0:
            raise MatrixError("a term is not of degree 2, so this is no quadratic form")
        number = rational(coefficient, "each coefficient")
        factors = [f"x{i}" for i, exponent in enumerate(exponents) for _ in range(exponent)]
        numerator, denominator = map(_native.decimal, (number.numerator, number.denominator))
        return f"({numerator}/{denominator})*{'*'.join(factors)}"

    check_size(count)
    names = ", ".join(f"x{i}" for i in range(count))
    return f"var('{names}')\n{' + '.join(term(*pair) for pair in terms) or '0*x0*x0'}"


def _from_symbolic(expression: Any) -> Any:
    # Sage would take a float for a fraction. Its test for that fails on Python's own floats.
    with suppress(AttributeError, TypeError, ValueError):
        if expression.is_exact() and expression.variables():
            return expression.polynomial(sys.modules["sage.rings.rational_field"].QQ)
    raise wrong_type("a form", _POLYNOMIAL, expression)


def polynomial(form: Any) -> str | None:
    """The text of a polynomial, with the variables in the order that its own system gives them."""
    if is_from_sage(form, "structure.element", "Expression"):
        form = _from_symbolic(form)
    if is_from_sage(form, "rings.polynomial.multi_polynomial", "MPolynomial"):
        return _written(
            form.parent().ngens(), zip(form.exponents(), form.coefficients(), strict=True)
        )
    if is_from_sage(form, "rings.polynomial.polynomial_element", "Polynomial"):
        return _written(1, (([k], form[k]) for k in form.exponents()))
    is_sympy = _is_from(form, "sympy", "Expr") or _is_from(form, "sympy", "Poly")
    if not is_sympy or form.is_Matrix or not form.free_symbols:
        return None
    expanded = form if form.is_Poly else form.as_poly()
    is_exact = expanded is not None and (expanded.domain.is_ZZ or expanded.domain.is_QQ)
    if not is_exact or not all(variable.is_Symbol for variable in expanded.gens):
        raise wrong_type("a form", _POLYNOMIAL, form)
    return _written(len(expanded.gens), expanded.terms())
