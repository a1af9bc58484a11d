"""Random genera and random bases."""

import os
import pickle
import subprocess
from fractions import Fraction
from importlib import import_module

import pytest

import qfgen
from qfgen import Genus, Sampler, random_genera, rebase


def transformed(form, transform):
    places = range(len(form))
    image = [[sum(row[k] * transform[k][j] for k in places) for j in places] for row in form]
    return [[sum(transform[k][i] * image[k][j] for k in places) for j in places] for i in places]


def test_filters():
    genera = list(random_genera(30, 1, rank=range(2, 4), even=False, definite=False, primes=[5]))
    assert len(genera) == 30
    assert not any(g.is_even() or g.is_definite() or 5**48 % g.level() for g in genera)
    assert {abs(g.determinant()).bit_length() for g in random_genera(9, determinant_bits=7)} == {7}
    for options in [{"rank": range(0)}, {"signature": (1, 1), "positive": True}]:
        with pytest.raises(qfgen.InvalidArgumentError):
            random_genera(1, **options)


@pytest.mark.skipif("QFGEN_PROGRAM" not in os.environ, reason="needs QFGEN_PROGRAM")
def test_a_seed_gives_the_genera_of_the_command_line():
    command = [os.environ["QFGEN_PROGRAM"], "genera", "--random", "20", "--seed", "4", "--even"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == [str(genus) for genus in random_genera(20, 4, even=True)]


def test_bases():
    form = qfgen.gram_matrix("A3 + <5>")
    for options in [{"bits": 70}, {"width": 2.5}, {"width": Fraction(7, 2)}]:
        other, transform = rebase(form, seed=1, **options)
        assert transformed(form, transform) == other != form
        assert other in Genus.of(form)
    for options in [{}, {"bits": 3, "width": 9}, {"width": 1}, {"bits": 0}]:
        with pytest.raises(qfgen.InvalidArgumentError):
            rebase(form, **options)


def test_a_sampler_keeps_its_basis_bits():
    sampler = Sampler("E8", basis_bits=40)
    assert pickle.loads(pickle.dumps(sampler)) == sampler != Sampler("E8")
    assert sampler.sample(1)[0][0].bit_length() > 70


def test_sage_finds_each_random_genus_in_its_form():
    sage = pytest.importorskip("sage.all__sagemath_modules")
    import_module("sage.all__sagemath_pari")
    of_matrix = import_module("sage.quadratic_forms.genera.genus").Genus
    for genus in random_genera(int(os.environ.get("QFGEN_GENERA", "200")), seed=1):
        found, expected = of_matrix(sage.matrix(genus.sample_form(seed=1))), genus.to_sage()
        assert found == expected and found.signature_pair() == expected.signature_pair(), genus
