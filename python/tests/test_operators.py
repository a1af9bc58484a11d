"""Hecke operators: several primes, sparse matrices and single rows."""

import pickle

import pytest

import qfgen
from qfgen import Genus

GENUS = Genus("II_(3, 0) 2^1_7 389^1")


@pytest.mark.parametrize("threads", [1, 2])
def test_the_three_shapes_agree(threads):
    operators = GENUS.hecke_operators(threads=threads)
    assert operators.classes() == list(GENUS.classes()) and operators.size() == 22
    for p in (2, 3, 101):
        matrix, sparse = operators.matrix(p), operators.sparse(p)
        assert matrix == GENUS.neighbour_matrix(p).matrix
        assert [operators.row(p, i) for i in range(22)] == matrix
        places = [(i, j) for i in range(22) for j in range(22)]
        assert sparse.entries == [(i, j, matrix[i][j]) for i, j in places if matrix[i][j]]
        assert pickle.loads(pickle.dumps(sparse)) == sparse


def test_scipy_takes_the_sparse_matrix():
    scipy_sparse = pytest.importorskip("scipy.sparse")
    operators = GENUS.hecke_operators()
    sparse = operators.sparse(2)
    found = scipy_sparse.csr_array(sparse.to_coo(), sparse.shape)
    assert found.toarray().tolist() == operators.matrix(2)


def test_sage_takes_the_sparse_matrix():
    sage = pytest.importorskip("sage.all__sagemath_modules")
    operators = GENUS.hecke_operators()
    sparse = operators.sparse(2)
    found = sage.matrix(sage.ZZ, sparse.size, sparse.size, sparse.to_dict())
    assert found.is_sparse() and found == sage.matrix(sage.ZZ, operators.matrix(2))
    # The elliptic curve of conductor 389 has a₂ = −2.
    assert (found + 2).rank() < sparse.size


def test_bad_requests_are_refused():
    operators = GENUS.hecke_operators()
    for prime, row in ((389, 0), (3, 22), (3, -1)):
        with pytest.raises(qfgen.InvalidArgumentError):
            operators.row(prime, row)
    with pytest.raises(qfgen.LimitError):
        GENUS.hecke_operators(21).sparse(2)
    with pytest.raises(qfgen.IndefiniteError):
        Genus("II_(1, 9)").hecke_operators()
