"""The Hecke operators of a definite genus."""

from dataclasses import dataclass
from typing import SupportsIndex

from . import _native
from ._matrices import Matrix
from ._numbers import integer, natural
from ._record import Record
from .classes import Class


@dataclass(frozen=True, eq=False, repr=False)
class SparseMatrix(Record):
    """A square matrix, by its entries that are not 0: (row, column, value), in order."""

    size: int
    entries: list[tuple[int, int, int]]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.size, self.size

    def to_coo(self) -> tuple[list[int], tuple[list[int], list[int]]]:
        """The values, with their rows and columns: `scipy.sparse.csr_array(t.to_coo(), t.shape)`.

        >>> SparseMatrix(2, [(0, 1, 5), (1, 1, 7)]).to_coo()
        ([5, 7], ([0, 1], [1, 1]))
        """
        rows, columns, values = ([entry[place] for entry in self.entries] for place in range(3))
        return values, (rows, columns)

    def to_dict(self) -> dict[tuple[int, int], int]:
        """The value at each place, for Sage's `matrix(ZZ, t.size, t.size, t.to_dict())`.

        >>> SparseMatrix(2, [(0, 1, 5), (1, 1, 7)]).to_dict()
        {(0, 1): 5, (1, 1): 7}
        """
        return {(row, column): value for row, column, value in self.entries}


class HeckeOperators:
    """The result of `Genus.hecke_operators`: neighbour matrices, whole, sparse or by rows.

    Entry (i, j) of the matrix at p counts the p-neighbours of class i that lie in class j. The
    classes are numbered from 0, and are listed once, when they are first needed. The prime must not
    divide the determinant, but in an even genus 2 may divide it once.
    """

    def __init__(self, inner: _native.HeckeOperators) -> None:
        self._inner = inner

    def size(self) -> int:
        """The number of classes."""
        return self._inner.size()

    def classes(self) -> list[Class]:
        """The classes, in the order of `Genus.classes`."""
        return [Class(*found) for found in self._inner.classes()]

    def matrix(self, prime: SupportsIndex) -> Matrix:
        """The whole matrix at a prime, for up to 16,384 classes."""
        return self._inner.matrix(integer(prime, "the prime"))

    def sparse(self, prime: SupportsIndex) -> SparseMatrix:
        """The matrix at a prime, for any number of classes."""
        entries = self._inner.entries(integer(prime, "the prime"))
        return SparseMatrix(self.size(), entries)

    def row(self, prime: SupportsIndex, index: SupportsIndex) -> list[int]:
        """One row of the matrix, which is all that an eigenvalue at a large prime needs."""
        return self._inner.row(integer(prime, "the prime"), natural(index, "the row"))

    def __repr__(self) -> str:
        return "<HeckeOperators>"
