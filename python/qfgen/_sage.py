"""Sage's genera, to and from ours. Sage is imported only to make one."""

from importlib import import_module
from typing import Any

from ._foreign import is_from_sage
from ._local import Constituent, LocalSymbol
from .errors import SymbolError

_MODULE = "quadratic_forms.genera.genus"


def is_genus(value: object) -> bool:
    return is_from_sage(value, _MODULE, "GenusSymbol_global_ring")


def _constituent_at_two(exponent: int, rank: int, unit: int, kind: int, trace: int) -> Constituent:
    if unit % 2 == 0 or kind not in (0, 1) or kind == 0 and trace % 8 != 0:
        raise SymbolError("inconsistent symbol: no form has this constituent at 2")
    return Constituent(exponent, rank, 1 if unit % 8 in (1, 7) else -1, trace if kind else None)


def local_symbols(genus: Any) -> list[LocalSymbol]:
    def symbol(local: Any) -> LocalSymbol:
        rows = [[int(entry) for entry in row] for row in local.symbol_tuple_list()]
        read = _constituent_at_two if local.prime() == 2 else Constituent
        return LocalSymbol(local.prime(), [read(*row) for row in rows])

    return [symbol(local) for local in genus.local_symbols()]


def _row(prime: int, constituent: Constituent) -> list[int]:
    exponent, rank, sign, oddity = constituent
    if prime != 2:
        return [exponent, rank, sign]
    # Sage keeps the determinant mod 8. Each diagonal entry that is 3 mod 4, and each even plane,
    # negates it mod 4 and takes the trace 2 further from the rank.
    trace = oddity or 0
    unit = (-1) ** ((rank - trace) % 4 // 2) * (1 if sign > 0 else 5) % 8
    return [exponent, rank, unit, int(oddity is not None), trace]


def genus(signature: tuple[int, int], symbols: list[LocalSymbol]) -> Any:
    # Sage's modules cannot be imported in any order until one of these has been.
    try:
        import_module("sage.all")
    except ImportError:
        import_module("sage.all__sagemath_modules")
    genera, number = import_module(f"sage.{_MODULE}"), import_module("sage.rings.integer").Integer

    def convert(local: LocalSymbol) -> Any:
        rows = [list(map(number, _row(local.prime(), part))) for part in local.constituents()]
        return genera.Genus_Symbol_p_adic_ring(number(local.prime()), rows)

    return genera.GenusSymbol_global_ring(
        tuple(map(number, signature)), list(map(convert, symbols))
    )
