"""Inside Sage, which has a GMP and a handler of Ctrl-C of its own. Skipped without Sage."""

import json
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

import qfgen
from qfgen import DiscriminantForm, Genus, gram_matrix

try:
    sage = import_module("sage.all")
except ImportError:
    sage = pytest.importorskip("sage.all__sagemath_modules")
    import_module("sage.all__sagemath_pari")
genera = import_module("sage.quadratic_forms.genera.genus")

ZZ, QQ, matrix = sage.ZZ, sage.QQ, sage.matrix
A2 = [[2, -1], [-1, 2]]


def same(first, second):
    """Sage's `==` ignores the signature."""
    return first == second and first.signature_pair() == second.signature_pair()


def test_matrices_and_lattices():
    for given in [
        matrix(ZZ, A2),
        matrix(QQ, A2),
        matrix(ZZ, A2, sparse=True),
        matrix(ZZ, A2).rows(),
        [[ZZ(x) for x in row] for row in A2],
        sage.IntegralLattice(matrix(ZZ, A2)),
        sage.IntegralLattice(ZZ(3)).sublattice([[1, -1, 0], [0, 1, -1]]),
    ]:
        assert gram_matrix(given) == A2
    size = ZZ(3) ** 20_000
    assert matrix(ZZ, gram_matrix(matrix([[size]])))[0, 0] == size


def test_a_quadratic_form_is_its_hessian_with_a_warning():
    form = sage.QuadraticForm(ZZ, 2, [1, -1, 1])
    with pytest.warns(qfgen.ConventionWarning, match="Hessian"):
        assert Genus.of(form) == Genus(form.global_genus_symbol()) == Genus.of(A2)


def test_what_could_be_misread_is_refused():
    rings = [sage.GF(5), sage.Zmod(6), sage.RR, sage.RDF, sage.Zp(5), ZZ["x"]]
    for given in [*(matrix(ring, A2) for ring in rings), ZZ**2]:
        with pytest.raises(qfgen.WrongTypeError):
            gram_matrix(given)
    with pytest.raises(qfgen.MatrixError):
        gram_matrix(matrix(QQ, A2) / 2)


def test_numbers():
    assert Genus("E8").sample_form(ZZ(1)) == Genus("E8").sample_form(1)
    found = qfgen.genera(rank=ZZ(4), determinant=sage.srange(1, 9), max_mass=QQ(1) / 100)
    expected = list(qfgen.genera(rank=4, determinant=range(1, 9), max_mass=Fraction(1, 100)))
    assert expected and list(found) == expected
    assert QQ(Genus("D4").mass()) == Genus("D4").to_sage().mass(backend="sage")
    assert str(sage.latex(Genus("D4"))) == Genus("D4").to_notation("latex")


@pytest.mark.parametrize("signature", [(1, 0), (0, 2), (2, 1), (4, 0), (2, 3)])
def test_genera_go_both_ways(signature):
    for determinant in (1, 8, 12, 32, 45):
        ours = list(Genus.all(signature, determinant))
        theirs = genera.genera(signature, ZZ(determinant), even=False)
        assert sorted(map(Genus, theirs)) == sorted(ours)
        for genus in ours:
            expected = genera.Genus(matrix(ZZ, genus.sample_form(0)))
            assert same(genus.to_sage(), expected) and genera.is_GlobalGenus(genus.to_sage())
            assert Genus(expected) == Genus(genus.to_sage()) == genus


def test_sage_can_work_with_what_it_is_given():
    genus = Genus("D5 + <6>")
    assert genus.to_sage().representative() in genus
    assert Genus(genus.to_sage().direct_sum(genus.to_sage())) == genus.direct_sum(genus)


def test_discriminant_groups():
    form = DiscriminantForm(sage.IntegralLattice(matrix(gram_matrix("D5"))).discriminant_group())
    assert Genus.from_discriminant_form((5, 0), form) == Genus("D5")
    with pytest.raises(qfgen.InvalidArgumentError):
        DiscriminantForm(sage.IntegralLattice(matrix([[3]])).discriminant_group())


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_under_cysignals(threads):
    script = f"""if True:
        import {sage.__name__}, qfgen, signal
        assert "cysignals" in signal.getsignal(signal.SIGINT).__module__
        try:
            print(flush=True)
            qfgen.Genus("I_(28, 0)").class_number(threads={threads})
        except KeyboardInterrupt:
            print({sage.__name__}.factor(91), qfgen.Genus("I_(9, 0)").class_number())
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0] == b"7 * 13 2\n"
        finally:
            child.kill()


def test_sage_s_alarm():
    alarm = import_module("cysignals.alarm")
    with pytest.raises(alarm.AlarmInterrupt):
        alarm.alarm(0.2)
        Genus("I_(28, 0)").class_number()


def test_sage_s_parallel_forks():
    def count(rank):
        return Genus(f"I_({rank}, 0)").class_number(threads=2)

    assert count(9) == 2
    results = import_module("sage.parallel.decorate").parallel(ncpus=2, timeout=60)(count)([12, 14])
    assert sorted(number for _, number in results) == [3, 4]


@pytest.mark.skipif("QFGEN_CORPUS" not in os.environ, reason="QFGEN_CORPUS is not set")
def test_sage_confirms_the_forms_of_the_corpus():
    lines = Path(os.environ["QFGEN_CORPUS"], "genera.jsonl").read_text().splitlines()
    assert lines
    for seed, case in enumerate(map(json.loads, lines)):
        genus, expected = Genus(case["symbol"]), genera.Genus(matrix(ZZ, case["gram"]))
        assert Genus(expected) == genus and same(genus.to_sage(), expected), genus
        for form in (genus.representative(), genus.sample_form(seed)):
            assert same(genera.Genus(matrix(ZZ, form)), expected), genus


def test_solve_takes_the_values_of_sage_s_forms():
    from sage.quadratic_forms.binary_qf import BinaryQF
    from sage.quadratic_forms.ternary_qf import TernaryQF

    for form in [
        BinaryQF([1, 1, 1]),
        BinaryQF([1, 0, 3]),
        TernaryQF([1, 1, 2, 1, 0, 0]),
        sage.QuadraticForm(ZZ, 2, [1, 0, 3]),
    ]:
        assert form([ZZ(x) for x in qfgen.witness.solve(form, ZZ(7)).vector]) == 7
