"""fplll's BKZ and unpruned enumeration, on a basis whose norms are 2^exponent times a form's."""

import math
import os
import time
from typing import Any

from fpylll import BKZ, GSO, Enumeration, EnumerationError, IntegerMatrix

Request = dict[str, Any]

# The wheel has no pruning strategies, but Debian's fplll does.
STRATEGIES = "/usr/share/libfplll8/strategies/default.json"
BLOCK_SIZES = (2, 10, 14, 20, 24, 28, 32, 36, 40)
SECONDS_A_NODE = 2.5e-8


def basis_of(request: Request) -> IntegerMatrix:
    return IntegerMatrix.from_matrix(request["basis"])


def gram_schmidt(basis: IntegerMatrix) -> Any:
    data = GSO.Mat(basis)
    data.update_gso()
    return data


def slope(basis: IntegerMatrix) -> int:
    """In millionths."""
    return int(-1e6 * gram_schmidt(basis).get_current_slope(0, basis.nrows))


def reduced(request: Request, block_size: int, flags: int) -> tuple[float, IntegerMatrix]:
    pruning = {"strategies": STRATEGIES} if block_size > 20 and os.path.exists(STRATEGIES) else {}
    basis, parameters = basis_of(request), BKZ.Param(block_size, flags=flags, **pruning)
    start = time.perf_counter()
    BKZ.reduction(basis, parameters, float_type="double")
    return time.perf_counter() - start, basis


def nodes(norms: list[float], bound: float) -> float:
    volume, total = 0.0, 0.0
    for depth, norm in enumerate(reversed(norms), 1):
        volume += math.log(math.pi * bound / norm) / 2
        total += math.exp(volume - math.lgamma(depth / 2 + 1)) / 2
    return total


def minimum(request: Request) -> tuple[float, int]:
    """With the best block size. Of the long enumerations, only the most promising is made."""
    unit = 2.0 ** request["exponent"]
    gap = 1 if any(row[i] % 2 for i, row in enumerate(request["gram"])) else 2
    plans = []
    for block_size in BLOCK_SIZES:
        seconds, basis = reduced(request, block_size, BKZ.AUTO_ABORT)
        data = gram_schmidt(basis)
        first = min(round(row.norm() ** 2 / unit) for row in basis)
        bound = (first - gap + 0.01) * unit
        forecast = seconds + SECONDS_A_NODE * nodes(list(data.r()), bound)
        plans.append((forecast, seconds, data, first, bound))
        if seconds > min(plan[0] for plan in plans):
            break
    plans.sort(key=lambda plan: plan[0])
    outcomes = []
    for _, seconds, data, first, bound in plans[:1] + [x for x in plans[1:] if x[0] < 1]:
        start = time.perf_counter()
        try:
            least = round(Enumeration(data).enumerate(0, data.d, bound, 0)[0][0] / unit)
        except EnumerationError:
            least = first
        outcomes.append((seconds + time.perf_counter() - start, least))
    return min(outcomes)


def closest(request: Request) -> tuple[float, int]:
    """The distance is given times the squared denominator."""
    d, numerators, gram = request["denominator"], request["numerators"], request["gram"]
    rows = request["basis"]
    point = [
        sum(x * y for x, y in zip(numerators, column, strict=True)) / d
        for column in zip(*rows, strict=True)
    ]
    outcomes = []
    for block_size in BLOCK_SIZES[1:5]:
        seconds, basis = reduced(request, block_size, BKZ.AUTO_ABORT)
        start, data = time.perf_counter(), gram_schmidt(basis)
        target = data.from_canonical(point)
        found = Enumeration(data).enumerate(0, data.d, sum(data.r()) / 4, 0, target=target)[0][1]
        outcomes.append(seconds + time.perf_counter() - start)
    # The given basis is triangular, so the coordinates on it come one by one.
    vector, offset = list(basis.multiply_left([round(x) for x in found])), [0] * len(rows)
    for i in reversed(range(len(rows))):
        coordinate = vector[i] // rows[i][i]
        vector = [x - coordinate * y for x, y in zip(vector, rows[i], strict=True)]
        offset[i] = coordinate * d - numerators[i]
    norm = sum(x * y * gram[i][j] for i, x in enumerate(offset) for j, y in enumerate(offset))
    return min(outcomes), norm


def answer(request: Request) -> tuple[float, int]:
    match request["task"]:
        case "minimum":
            return minimum(request)
        case "closest":
            return closest(request)
        case "bkz":
            seconds, basis = reduced(request, request["block_size"], BKZ.DEFAULT)
            return seconds, slope(basis)
        case _:
            return 0, slope(basis_of(request))
