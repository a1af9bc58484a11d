"""Random forms with a large minimum."""

from dataclasses import dataclass
from typing import Any, SupportsIndex

from . import _native
from ._genus import GenusLike
from ._matrices import Matrix
from ._numbers import flag, integer, natural, seed_or_random, thread_count
from ._record import Record, Typeset, show
from ._sampler import Sampler


@dataclass(frozen=True, eq=False, repr=False)
class DenseDraw(Record):
    """A form with a proved minimum, the forms tried, and how many survived the cheap search."""

    form: Matrix
    draws: int
    survivors: int


class DenseSampler(Typeset):
    """Draws from a definite genus, or a `Sampler`, until a form has at least some minimum.

    The minimum is proved, and the form is random by mass among those that have it. With `search`,
    each draw walks to neighbours that lose its short vectors. That finds far rarer forms, but the
    result is not random by mass. `max_draws` bounds the forms that are tried for one answer.

    >>> from qfgen.lattice import kissing_number
    >>> leech = DenseSampler("II_(24, 0)", 4, search=True).sample(seed=1).form
    >>> kissing_number(leech)
    196560
    """

    __slots__ = ("_inner", "_state")

    def __init__(
        self,
        source: GenusLike | Sampler,
        minimum: SupportsIndex,
        *,
        search: bool = False,
        max_draws: SupportsIndex | None = None,
    ) -> None:
        sampler = source if isinstance(source, Sampler) else Sampler(source)
        most = None if max_draws is None else natural(max_draws, "max_draws")
        self.__setstate__((sampler, integer(minimum, "the minimum"), flag(search, "search"), most))

    def expected_draws(self) -> float:
        """About how many draws by mass one form takes, by Siegel's mean number of short vectors.

        >>> round(DenseSampler("II_(32, 0)", 4).expected_draws(), 1)
        9.5
        """
        return self._inner.expected_draws()

    def sample(
        self,
        seed: SupportsIndex | None = None,
        *,
        item: SupportsIndex = 0,
        threads: SupportsIndex | None = None,
    ) -> DenseDraw:
        """Answer number `item` of a seed, as on the command line, with any number of `threads`."""
        key, number = seed_or_random(seed), natural(item, "the item")
        return DenseDraw(*self._inner.sample(key, number, thread_count(threads)))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        sampler, minimum, searches, max_draws = self._state = state
        self._inner = _native.DenseSampler(sampler._inner, minimum, searches, max_draws)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DenseSampler):
            return NotImplemented
        return self._state == other._state

    def __hash__(self) -> int:
        return hash(self._state)

    def __repr__(self) -> str:
        sampler, minimum, searches, max_draws = self._state
        options = f"search={searches}, max_draws={max_draws}"
        return f"DenseSampler({sampler!r}, {show(minimum)}, {options})"

    def _latex_(self) -> str:
        sampler, minimum = self._state[:2]
        return rf"{sampler._latex_()},\ \min \geq {show(minimum)}"
