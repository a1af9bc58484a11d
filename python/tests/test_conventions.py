"""Layouts, polynomials, notes, and the forms of other systems."""

from fractions import Fraction
from importlib import import_module

import pytest

import qfgen
from qfgen import ConventionWarning, Genus, gram_matrix

A2 = [[2, -1], [-1, 2]]
TERNARY = [[2, 6, 5], [6, 4, 4], [5, 4, 6]]


@pytest.fixture
def sage():
    modules = pytest.importorskip("sage.all__sagemath_modules")
    import_module("sage.all__sagemath_pari")
    return modules


def test_a_layout_says_what_numbers_mean():
    numpy = pytest.importorskip("numpy")
    for given in ["2 -1 2", [2, -1, 2], (2, -1, 2), [[2, -1], [2]], numpy.array([2, -1, 2])]:
        assert gram_matrix(given, layout="upper") == A2
    assert gram_matrix([[1, -1, 0], [0, 1, -1]], layout="basis") == A2
    assert gram_matrix([[1, Fraction(-1, 2)], [Fraction(-1, 2), 1]], double=True) == A2
    with pytest.warns(ConventionWarning, match="Hessian"):
        assert gram_matrix(range(1, 7), layout="ternary") == TERNARY
    for layout, given in [("sideways", A2), ("binary", A2)]:
        with pytest.raises(qfgen.InvalidArgumentError):
            gram_matrix(given, layout=layout)
    with pytest.raises(qfgen.WrongTypeError):
        gram_matrix([2.0, -1, 2], layout="upper")


def test_a_note_on_a_symbol_is_a_warning():
    with pytest.warns(ConventionWarning, match="not a rescaling") as caught:
        assert Genus("I_{2,10}(2)").determinant() == 2
    assert caught[0].filename == __file__


def test_polynomials_of_sympy():
    sympy = pytest.importorskip("sympy")
    x, y = sympy.symbols("x y")
    assert gram_matrix(x**2 + (x - y) ** 2 + y**2) == A2
    assert gram_matrix(sympy.Poly(x**2 + 3 * y**2, y, x)) == [[3, 0], [0, 1]]
    assert gram_matrix(3**10_000 * x**2) == [[3**10_000]]
    with pytest.warns(ConventionWarning, match="cross term"):
        assert gram_matrix(x**2 - x * y + y**2) == A2
    with pytest.raises(qfgen.MatrixError, match="degree 2"):
        gram_matrix(x**2 + y)
    for given in [2.0 * x**2, sympy.pi * x**2, sympy.sin(x) ** 2, sympy.Poly(x**2, modulus=5)]:
        with pytest.raises(qfgen.WrongTypeError):
            gram_matrix(given)


def test_polynomials_and_forms_of_sage(sage):
    y, x = sage.PolynomialRing(sage.QQ, "y, x").gens()
    assert gram_matrix(x**2 + 3 * y**2) == [[3, 0], [0, 1]]
    assert gram_matrix(5 * sage.ZZ["t"].gen() ** 2) == [[5]]
    assert gram_matrix(x**2 - x * y + y**2, double=True) == A2
    ternary = import_module("sage.quadratic_forms.ternary_qf").TernaryQF([1, 2, 3, 4, 5, 6])
    assert ternary.matrix() == sage.matrix(TERNARY)
    for given, hessian in [(sage.BinaryQF(1, -1, 1), A2), (ternary, TERNARY)]:
        with pytest.warns(ConventionWarning, match="Hessian"):
            assert gram_matrix(given) == hessian
    with pytest.raises(qfgen.WrongTypeError):
        gram_matrix(sage.GF(5)["u, v"]("u^2 + v^2"))


def test_symbolic_expressions_of_sage(sage):
    a, b = pytest.importorskip("sage.all__sagemath_symbolics").var("a b")
    assert gram_matrix(a**2 + (a - b) ** 2 + b**2) == A2
    for given in [2.0 * a**2, a.sin() ** 2, sage.ZZ(2).sqrt() * a**2]:
        with pytest.raises(qfgen.WrongTypeError):
            gram_matrix(given)


def test_a_matrix_of_pari_is_a_gram_matrix(sage):
    pari = import_module("sage.libs.pari").pari
    assert (
        gram_matrix(pari("[2, -1; -1, 2]")) == gram_matrix(pari("Qfb(1, -1, 1)"), double=True) == A2
    )
    assert gram_matrix(pari("[1, -1, 0; 0, 1, -1]"), layout="basis") == A2
    for text in ["[2., -1; -1, 2]", "[2, -1; -1, 2] * Mod(1, 5)"]:
        with pytest.raises(qfgen.WrongTypeError):
            gram_matrix(pari(text))


def test_a_matrix_of_fpylll_is_a_basis(sage):
    rows = [[1, 0, 3], [0, 2, 1]]
    basis = pytest.importorskip("fpylll").IntegerMatrix.from_matrix(rows)
    with pytest.warns(ConventionWarning, match="basis"):
        assert gram_matrix(basis) == gram_matrix(basis, layout="basis") == [[10, 3], [3, 5]]
    lattice = import_module("sage.modules.free_module_integer").IntegerLattice(rows)
    assert sage.matrix(gram_matrix(lattice)) == lattice.basis_matrix() * lattice.basis_matrix().T
