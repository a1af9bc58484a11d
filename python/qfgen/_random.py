"""Inputs for tests: random genera, and other bases of a form."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import SupportsIndex

from . import _native
from ._genus import Genus, signature_of
from ._listing import Listing
from ._matrices import Matrix, MatrixLike, read
from ._numbers import flag, fraction, integer, integers, natural, rational, seed_or_random
from .errors import InvalidArgumentError


def _ends(given: SupportsIndex | range | None, name: str) -> tuple[int, int] | None:
    if given is None:
        return None
    if not isinstance(given, range):
        return natural(given, name, 2**32), natural(given, name, 2**32)
    if not given or given.step != 1:
        raise InvalidArgumentError(f"{name} must be a range with step 1 that is not empty")
    return natural(given[0], name, 2**32), natural(given[-1], name, 2**32)


def random_genera(
    count: SupportsIndex,
    seed: SupportsIndex | None = None,
    *,
    rank: SupportsIndex | range | None = None,
    determinant_bits: SupportsIndex | range | None = None,
    signature: Sequence[SupportsIndex] | None = None,
    even: bool | None = None,
    definite: bool | None = None,
    positive: bool = False,
    max_mass: SupportsIndex | Fraction | None = None,
    max_level: SupportsIndex | None = None,
    primes: Iterable[SupportsIndex] | None = None,
) -> Listing[Genus]:
    """`count` random genera, in which the shapes that break code come often.

    By default the rank is 1 to 12, and |det| has 1 to 48 bits. `even=False` asks for odd genera,
    and `definite=False` for indefinite ones. Only the given `primes` may divide the determinant.

    >>> {genus.rank() for genus in random_genera(50, seed=1, rank=range(2, 5), even=True)}
    {2, 3, 4}
    """
    pair = None if signature is None else signature_of(signature)
    is_definite = None if definite is None else flag(definite, "definite")
    if pair is not None and rank is not None:
        raise InvalidArgumentError("give a signature or a rank, not both")
    is_negative = pair is not None and pair[1] > 0
    if (flag(positive, "positive") and (is_definite is False or is_negative)) or (
        pair is not None and is_definite not in (None, 0 in pair)
    ):
        raise InvalidArgumentError("the signature, `definite` and `positive` contradict each other")
    mass = None if max_mass is None else rational(max_mass, "max_mass")
    ranges = {
        "ranks": _ends(rank, "the rank"),
        "bits": _ends(determinant_bits, "determinant_bits"),
        "signature": pair,
        "definite": is_definite,
        "positive": positive,
        "even": None if even is None else flag(even, "even"),
        "primes": None if primes is None else integers(primes, "the primes"),
        "max_level": None if max_level is None else integer(max_level, "max_level"),
        "max_mass": None if mass is None else (mass.numerator, mass.denominator),
    }
    source = _native.random_genera(natural(count, "the count"), seed_or_random(seed), ranges)
    return Listing(source, Genus._wrap)


def rebase(
    form: MatrixLike,
    *,
    bits: SupportsIndex | None = None,
    width: SupportsIndex | Fraction | float | None = None,
    seed: SupportsIndex | None = None,
) -> tuple[Matrix, Matrix]:
    """The form on a random other basis, and the U of determinant ±1 for which that is UᵀGU.

    The entries of U have about so many `bits`. With a `width` instead, the basis of a definite form
    is drawn by Ducas and van Woerden's Gaussian method, and shows nothing of the given one. This is
    no audited cryptographic code.

    >>> other, transform = rebase("E8", bits=20, seed=1)
    >>> other in Genus("E8"), max(map(max, transform)).bit_length()
    (True, 20)
    """
    if bits is not None and width is None:
        return _native.rebase(read(form), natural(bits, "bits"), seed_or_random(seed))
    if width is None or bits is not None:
        raise InvalidArgumentError("give either bits or a width")
    is_float = isinstance(width, float) and math.isfinite(width)
    exact = Fraction(str(width)) if is_float else rational(width, "the width")
    pair = exact.numerator, exact.denominator
    return _native.rebase_gaussian(read(form), pair, seed_or_random(seed))


def least_gaussian_width(form: MatrixLike) -> Fraction:
    """The least `width` that `rebase` takes for this matrix.

    >>> least_gaussian_width("<1, 1, 1>")
    Fraction(857, 1000)
    """
    return fraction(_native.least_gaussian_width(read(form)))
