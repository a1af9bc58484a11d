"""Many random forms from one genus."""

from typing import Any, SupportsIndex

from . import _native
from ._genus import Genus, GenusLike
from ._listing import Listing
from ._matrices import Matrix
from ._numbers import flag, natural, seed_or_random
from ._record import Typeset


class Sampler(Typeset):
    """Draws random forms from one genus, by mass, doing the work that they share only once.

    `mixing_bits` is the total size of the primes that a draw steps through; 0 gives the bare
    construction, which is not random by mass. `reduce` turns LLL on or off; by default it is on up
    to rank 128. `basis_bits` puts each form on another basis, as `rebase` does.

    A seed has up to 256 bits, and its draws are numbered from 0. Each is the same as on the command
    line, whichever others are made, so workers can share a seed and split the numbers.

    >>> sampler = Sampler("II_(16, 0)")
    >>> forms = list(sampler.samples(3, seed=1))
    >>> forms[2] == sampler.sample(seed=1, item=2) != forms[0]
    True
    """

    __slots__ = ("_basis_bits", "_genus", "_inner")
    _genus: Genus

    def __init__(
        self,
        genus: GenusLike,
        *,
        mixing_bits: SupportsIndex | None = None,
        reduce: bool | None = None,
        basis_bits: SupportsIndex | None = None,
    ) -> None:
        bits = None if mixing_bits is None else natural(mixing_bits, "mixing_bits")
        reduces = None if reduce is None else flag(reduce, "reduce")
        basis = None if basis_bits is None else natural(basis_bits, "basis_bits")
        self.__setstate__((Genus(genus), bits, reduces, basis))

    @staticmethod
    def default_mixing_bits(genus: GenusLike) -> int:
        """The mixing of a new sampler, which this finds without constructing a form."""
        return Genus(genus)._inner.default_mixing_bits()

    def genus(self) -> Genus:
        """The genus."""
        return self._genus

    def mixing_bits(self) -> int:
        """The total size in bits of the primes that a draw steps through."""
        return self._inner.mixing_bits()

    def reduces(self) -> bool:
        """Whether forms are LLL-reduced."""
        return self._inner.reduces()

    def sample(self, seed: SupportsIndex | None = None, *, item: SupportsIndex = 0) -> Matrix:
        """Draw number `item` of a seed. Without a seed, the system gives 256 random bits."""
        return self._inner.sample(seed_or_random(seed), natural(item, "the item"))

    def samples(
        self, count: SupportsIndex, seed: SupportsIndex | None = None, *, start: SupportsIndex = 0
    ) -> Listing[Matrix]:
        """`count` draws of a seed, from number `start` on, made on demand."""
        first = natural(start, "the start")
        end = natural(first + natural(count, "the count"), "the start plus the count")
        return Listing(self._inner.samples(seed_or_random(seed), first, end), list)

    # The state has a fourth part only if there are `basis_bits`.
    def __getstate__(self) -> tuple[Any, ...]:
        state = self._genus, self.mixing_bits(), self.reduces()
        return state if self._basis_bits is None else (*state, self._basis_bits)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._genus, mixing_bits, reduces = state[:3]
        self._basis_bits = state[3] if len(state) > 3 else None
        self._inner = _native.Sampler(self._genus._inner, mixing_bits, reduces, self._basis_bits)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sampler):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __repr__(self) -> str:
        options = f"mixing_bits={self.mixing_bits()}, reduce={self.reduces()}"
        if self._basis_bits is not None:
            options += f", basis_bits={self._basis_bits}"
        return f"Sampler({str(self._genus)!r}, {options})"

    def _latex_(self) -> str:
        return rf"\mathrm{{Sampler}}\left({self._genus._latex_()}\right)"
