"""Vectors, isometries and embeddings, multiplied out."""

import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy

import qfgen
from qfgen import witness


def pulled_back(form, matrix):
    columns = np.array(matrix, dtype=object)
    return (columns.T @ np.array(qfgen.gram_matrix(form), dtype=object) @ columns).tolist()


def test_the_value_is_that_of_a_polynomial_and_needs_no_warning():
    u, v = sympy.symbols("u v")
    for form, value in [("x^2 + xy + y^2", 7), (u**2 + u * v + v**2, 7), ([[2, 1], [1, 2]], 14)]:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            x, y = witness.solve(form, value).vector
        assert x * x + x * y + y * y == 7
    x, y = witness.solve_rationally("x^2 + xy + y^2", Fraction(7, 4)).vector
    assert x * x + x * y + y * y == Fraction(7, 4)


def test_a_missing_solution_is_false_and_has_its_reason():
    answer = witness.solve("x^2 + y^2", 45, primitive=True)
    assert not answer
    assert (answer.vector, answer.prime) == (None, 3)
    assert pickle.loads(pickle.dumps(answer)) == answer
    assert witness.solve("x^2 + y^2", 45)


def test_four_squares_of_600_digits():
    value = 10**599 + 7
    assert sum(x * x for x in witness.solve("<1, 1, 1, 1>", value).vector) == value


def test_isometries_are_multiplied_out():
    first, second = "x^2 + y^2 - 3z^2", [[-2, -2, -3], [-2, -1, -2], [-3, -2, -2]]
    assert pulled_back(first, witness.isometry(first, second)) == second
    assert witness.isometry(first, "<1, 1, 3>") is None
    transform = witness.rational_isometry("<5, 5>", "<1, 1>").transform
    assert pulled_back("<5, 5>", transform) == [[1, 0], [0, 1]]
    assert not witness.rational_isometry("<7, 7>", "<1, 1>")


def test_embeddings_have_columns_and_lists_of_vectors_have_rows():
    k3, form = "U^3 + E8(-1)^2", [[4, 3], [3, -2]]
    [found] = witness.embeddings(form, k3)
    assert pulled_back(k3, found.matrix) == form
    assert pulled_back(k3, np.array(found.complement_basis).T) == found.complement_gram
    zeros = np.array(witness.maximal_isotropic_sublattice(k3)).T
    assert pulled_back(k3, zeros) == [[0] * 3] * 3
    assert witness.embeddings("D9", "E8 + E8") == []


def test_bad_arguments_are_refused():
    with pytest.raises(qfgen.WrongTypeError):
        witness.solve("A2", 2.0)
    with pytest.raises(qfgen.InvalidArgumentError):
        witness.solve("A2", Fraction(1, 2))
    with pytest.raises(qfgen.GenError):
        witness.hilbert_symbol(2, 3, 4)
    with pytest.raises(qfgen.LimitError):
        witness.isometry("U + E8^16", "E8^16 + U")
