"""LLL reduction of any Gram matrix, and BKZ and integer bases of definite ones."""

from dataclasses import dataclass
from typing import SupportsIndex

from . import _native
from ._matrices import Matrix, MatrixLike, read
from ._numbers import natural
from ._record import Record

__all__ = [
    "IntegerBasis",
    "bkz",
    "bkz_with_transform",
    "integer_basis",
    "lll",
    "lll_with_transform",
]


@dataclass(frozen=True, eq=False, repr=False)
class IntegerBasis(Record):
    """Integer vectors, one a row, whose Gram matrix is near 2^`exponent` times a form."""

    vectors: Matrix
    exponent: int


def lll(form: MatrixLike) -> Matrix:
    """An LLL-reduced form in the same class, with δ = 0.99.

    >>> lll([[5, 8], [8, 13]])
    [[1, 0], [0, 1]]
    """
    return _native.lll(read(form))


def lll_with_transform(form: MatrixLike) -> tuple[Matrix, Matrix]:
    """The result of `lll`, and the matrix U of determinant ±1 for which it is UᵀGU."""
    return _native.lll_with_transform(read(form))


def bkz(form: MatrixLike, block_size: SupportsIndex) -> Matrix:
    """A BKZ-reduced form in the class of a definite one.

    Above rank 48, blocks of more than 30 vectors are pruned. Tours that have stopped gaining are
    given up.

    >>> bkz([[5, 8], [8, 13]], 2)
    [[1, 0], [0, 1]]
    """
    return _native.bkz(read(form), natural(block_size, "the block size", 2**32))


def bkz_with_transform(form: MatrixLike, block_size: SupportsIndex) -> tuple[Matrix, Matrix]:
    """The result of `bkz`, and the matrix U of determinant ±1 for which it is UᵀGU."""
    return _native.bkz_with_transform(read(form), natural(block_size, "the block size", 2**32))


def integer_basis(form: MatrixLike, precision_bits: SupportsIndex = 32) -> IntegerBasis:
    """A basis of a definite form, for fpylll's `IntegerMatrix.from_matrix` or G6K.

    Every vector has 2^`exponent` times its |Q(x)|, to a relative error below 2^−`precision_bits`.

    >>> integer_basis([[4, 2], [2, 10]], 8)
    IntegerBasis(vectors=[[8192, 0], [4096, 12288]], exponent=24)
    """
    bits = natural(precision_bits, "precision_bits", 2**32)
    return IntegerBasis(*_native.integer_basis(read(form), bits))
