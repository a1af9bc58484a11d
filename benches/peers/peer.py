"""Times Sage, PARI and fplll. Reads one JSON request a line, and writes one answer a line."""

import json
import os
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

import block_reduction
import sage.all__sagemath_gap  # noqa: F401
import sage.all__sagemath_modules  # noqa: F401
import sage.all__sagemath_pari  # noqa: F401
from fpylll import GSO, LLL, IntegerMatrix
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules import free_quadratic_module_integer_symmetric as lattices
from sage.quadratic_forms.genera import genus as genera
from sage.quadratic_forms.genera.normal_form import p_adic_normal_form
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

Request = dict[str, Any]


def timed(prepare: Callable[[], Any], work: Callable[[Any], Any]) -> tuple[float, Any]:
    """The least time over about 0.2 s of runs. Each has a fresh input, since Sage caches."""
    times: list[float] = []
    while sum(times) < 0.2:
        given = prepare()
        start = time.perf_counter()
        result = work(given)
        times.append(time.perf_counter() - start)
    return min(times), result


def mean_time(inputs: list[Any], work: Callable[[Any], Any]) -> float:
    """The mean time over different inputs, after the first has warmed up."""
    work(inputs[0])
    start = time.perf_counter()
    for given in inputs[1:]:
        work(given)
    return (time.perf_counter() - start) / (len(inputs) - 1)


def genus_of(request: Request) -> Any:
    local = [
        genera.Genus_Symbol_p_adic_ring(ZZ(p), [[ZZ(x) for x in row] for row in rows])
        for p, rows in request["local"]
    ]
    return genera.GenusSymbol_global_ring(tuple(request["signature"]), local)


def fplll(basis: IntegerMatrix, float_type: str) -> None:
    gso = GSO.Mat(basis, gram=True, flags=GSO.INT_GRAM, float_type=float_type)
    LLL.Reduction(gso)()


def normal_forms_agree(request: Request) -> bool:
    """PARI leaves out the zero columns of a Hermite form, and has the largest divisor first."""
    given = pari(matrix(ZZ, request["gram"]))
    hermite = [column for column in zip(*request["hermite"], strict=True) if any(column)]
    divisors = [int(divisor) for divisor in given.matsnf() if divisor != 0]
    columns = [tuple(map(int, column)) for column in given.mathnf()]
    return bool(columns == hermite and divisors[::-1] == request["divisors"])


def glued(first: Any, second: Any) -> Any:
    """The generators of the normal forms of q and of −q′ correspond."""
    own, other = (x.discriminant_group().normal_form() for x in (first, second.twist(-1)))
    group = second.discriminant_group()
    pairs = [[x, group(y.lift())] for x, y in zip(own.gens(), other.gens(), strict=True)]
    return lattices.IntegralLatticeGluing([first, second], pairs)


def orthogonal_order(gram: Any) -> Any:
    return (
        lattices.IntegralLattice(matrix(ZZ, gram)).discriminant_group().orthogonal_group().order()
    )


def in_coordinates(task: str, request: Request) -> tuple[float, Any]:
    """The value is a determinant or an order. Making the lattice is not timed."""

    def lattice(key: str = "gram") -> Any:
        return lattices.IntegralLattice(matrix(ZZ, request[key]))

    vectors = matrix(QQ, [[QQ(x) for x in row] for row in request.get("vectors", [])]).rows()
    match task:
        case "complement":
            seconds, found = timed(lattice, lambda x: x.orthogonal_complement(vectors))
        case "overlattice":
            seconds, found = timed(lattice, lambda x: x.overlattice(vectors))
        case "glue":
            seconds, found = timed(lambda: (lattice(), lattice("other")), lambda x: glued(*x))
        case "discriminant":
            seconds = timed(lattice, lambda x: x.discriminant_group().gram_matrix_quadratic())[0]
            return seconds, lattice().discriminant_group().cardinality()
        case _:
            orthogonal_order([[4, 0], [0, 4]])  # GAP starts.
            return timed(lattice, lambda x: x.discriminant_group().orthogonal_group().order())
    return seconds, found.gram_matrix().det()


def equations(request: Request) -> tuple[float, int]:
    """The time for all cases, with their factors given, and how many have a solution."""

    def factored(number: Any, case: Request) -> Any:
        primes = [pari(p) for p in case["primes"] if number % pari(p) == 0]
        return pari.matrix(len(primes), 2, [x for p in primes for x in (p, number.valuation(p))])

    def arguments(case: Request) -> Any:
        gram = pari(matrix(ZZ, case["gram"]))
        if request["task"] == "qfsolve":
            return [gram, factored(gram.matdet(), case)]
        value = pari(case["value"]) / 2
        return [
            pari.Qfb(gram[0, 0] / 2, gram[0, 1], gram[1, 1] / 2),
            [value, factored(value, case)],
        ]

    # One closure takes all cases, so that Python's calls do not count against PARI.
    solvable = {
        # PARI gives up on some forms of a high rank. They count for the time that it took.
        "qfsolve": 'c -> iferr(type(qfsolve(c)) != "t_INT", e, errname(e) == "e_IMPL")',
        "qfbsolve": "c -> #qfbsolve(c[1], c[2], 2) > 0",
    }
    count = pari(f"cases -> #select({solvable[request['task']]}, cases)")
    cases = pari([arguments(case) for case in request["cases"]])
    return timed(lambda: cases, count)


def answer(request: Request) -> tuple[float, Any]:
    def gram() -> Any:
        return matrix(ZZ, request["gram"])

    match request["task"]:
        case "qfsolve" | "qfbsolve":
            return equations(request)
        case "representative":
            seconds, form = timed(lambda: genus_of(request), lambda g: g.representative())
            return seconds, max(abs(x) for x in form.list()).nbits()
        case "classes":
            seconds, forms = timed(
                lambda: genus_of(request), lambda g: g.representatives(backend="sage")
            )
            return seconds, len(forms)
        case "genus":
            return timed(gram, genera.Genus)[0], 0
        case "canonical":
            p, k = ZZ(request["prime"]), request["precision"]
            return timed(gram, lambda g: p_adic_normal_form(g, p, precision=k))[0], 0
        case "qfauto":
            seconds, group = timed(lambda: pari(gram()), lambda g: g.qfauto())
            return seconds, group[0]
        case "siegel_product":
            seconds, total = timed(
                lambda: QuadraticForm(ZZ, gram()),
                lambda q: sum(q.siegel_product(ZZ(m)) for m in range(*request["norms"])),
            )
            return seconds, total.numerator()
        case "mathnf" | "matsnf" as function:
            flag = request["flag"]
            return timed(lambda: pari(gram()), lambda a: getattr(a, function)(flag))[0], 0
        case "normal_forms_agree":
            return 0, int(normal_forms_agree(request))
        case "complement" | "overlattice" | "glue" | "discriminant" | "orthogonal" as task:
            return in_coordinates(task, request)
        case "orthogonal_orders_agree":
            pairs = zip(request["grams"], request["orders"], strict=True)
            return 0, sum(str(orthogonal_order(gram)) == order for gram, order in pairs)
        case "minimum" | "closest" | "bkz" | "slope":
            return block_reduction.answer(request)
        case "qflllgram":
            forms = [pari(matrix(ZZ, rows)) for rows in request["grams"]]
            return mean_time(forms, lambda form: form.qflllgram()), 0
        case float_type:
            bases = [IntegerMatrix.from_matrix(rows) for rows in request["grams"]]
            return mean_time(bases, lambda basis: fplll(basis, float_type)), 0


def main() -> None:
    sys.set_int_max_str_digits(0)
    pari.allocatemem(2**28, 2**33, silent=True)
    # Sage loads much of itself at the first call, which must not count against it.
    for entries in ([2, 6], [1, 3, 4], [1, -3, 4, 4]):
        form = genera.Genus(matrix.diagonal(ZZ, entries))
        fresh = genera.GenusSymbol_global_ring(form.signature_pair(), form.local_symbols())
        fresh.representatives()
    QuadraticForm(ZZ, matrix.diagonal(ZZ, [2, 2, 2, 6])).siegel_product(ZZ(1))
    for line in sys.stdin:
        request = json.loads(line)
        # A child can be stopped in the middle of any library call.
        if os.fork() == 0:
            try:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(request["timeout"])
                seconds, value = answer(request)
                signal.alarm(0)
                print(json.dumps({"seconds": seconds, "value": str(value)}), flush=True)
                os._exit(0)
            except Exception as error:
                print(f"{request['task']}: {error!r}", file=sys.stderr)
                os._exit(1)
        if os.wait()[1] != 0:
            print("null", flush=True)


main()
