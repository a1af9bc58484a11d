"""Work that does not fit under a cap on memory is refused, and the interpreter lives on."""

import subprocess
import sys

import pytest

PRELUDE = """
import resource
import qfgen
from qfgen import Genus, canonical, lattice, reduce

resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
long = 2**65534

def arrow(n):
    entry = lambda i, j: long if i + j == 0 else 2 if i == j else -(i * j == 0)
    return [[entry(i, j) for j in range(n)] for i in range(n)]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this cap")
@pytest.mark.parametrize(
    "call",
    [
        "qfgen.gram_matrix([[long] * 512] * 512)",
        "qfgen.gram_matrix([[1] * 4096] * 4096)",
        "qfgen.format_matrix([[long] * 200] + [[0] * 200] * 199)",
        "arrow(512) in Genus('<1>^511').direct_sum(Genus('<1>').rescale(long))",
        "Genus('I_512').mismatch(arrow(512))",
        "Genus.of(arrow(512))",
        "reduce.lll(arrow(512))",
        "lattice.automorphisms(arrow(512))",
        "lattice.theta_series([[1]], 100_000_000)",
        "canonical.canonical_form(qfgen.gram_matrix('A100'), 2, 500_000)",
        "Genus('I_1').average_theta_series(10_000_000)",
        "Genus('II_4096').sample_form(seed=1)",
        "Genus('I_1024').rescale(long).representative()",
        "next(iter(Genus('II_2048').classes(limit=2**64 - 1)))",
    ],
)
def test_a_call_is_answered_or_refused_under_a_cap(call: str) -> None:
    script = f"{PRELUDE}\ntry:\n    {call}\nexcept (qfgen.LimitError, MemoryError):\n    pass"
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stderr) == (0, "")
