"""Block reduction, minima, close vectors and dense draws, beside PARI and fplll where they are."""

import pickle
import random
from fractions import Fraction

import pytest

import qfgen
from qfgen import DenseSampler, Genus, lattice, reduce


def test_a_target_is_exact_and_may_be_text() -> None:
    hole = [Fraction(2, 3), Fraction(1, 3)]
    closest = lattice.closest_vectors("A2", hole)
    assert [point.coordinates for point in closest] == [[0, 0], [1, 0], [1, 1]]
    assert closest == lattice.closest_vectors("A2", "(2/3, 1/3)")
    assert closest == lattice.close_vectors("A2", tuple(hole), Fraction(2, 3))
    with pytest.raises(qfgen.WrongTypeError):
        lattice.closest_vectors("A2", [0.5, 0.5])  # type: ignore[list-item]
    with pytest.raises(qfgen.InvalidArgumentError):
        lattice.closest_vectors("A2", [1, 2, 3])


def test_a_dense_draw_is_the_same_on_any_threads_and_after_a_pickle() -> None:
    sampler = DenseSampler("I_(6, 0) 1009^1", 4)
    twin = pickle.loads(pickle.dumps(sampler))
    found = sampler.sample(1, threads=1)
    assert twin == sampler and twin.sample(1, threads=3) == found != sampler.sample(1, item=1)
    assert lattice.vector_below(found.form, 4) is None
    with pytest.raises(qfgen.LimitError):
        DenseSampler("II_24", 4, max_draws=2).sample(1)
    with pytest.raises(qfgen.InvalidArgumentError):
        DenseSampler("II_24", 6)


def test_minima_and_close_vectors_are_those_of_pari() -> None:
    pari = pytest.importorskip("cypari2").Pari()
    pari.allocatemem(2**27, silent=True)
    rng = random.Random(1)
    for rank in (3, 8, 13, 19, 26, 32):
        rows = [[rng.randint(-9, 9) for _ in range(rank + 2)] for _ in range(rank)]
        form, _ = qfgen.rebase(qfgen.gram_matrix(rows, layout="basis"), bits=rank, seed=1)
        given = pari(qfgen.format_matrix(form, "gp"))
        basis = given.qflllgram()
        gram = basis.mattranspose() * given * basis
        shortest = lattice.shortest_vector(form)
        assert (
            shortest.norm
            == gram.qfminim(None, 0, 2)[1].round()
            == given.qfeval(shortest.coordinates)
        )
        # The points closest to t = T/2 are halves of the shortest vectors that are T mod 2.
        if rank <= 13:
            twice = [1] + [rng.randint(-9, 9) for _ in range(rank - 1)]
            closest = lattice.closest_vectors(form, [Fraction(x, 2) for x in twice])
            vectors = basis * gram.qfminim(int(4 * closest[0].distance))[2]
            odd = [
                v for v in vectors if all((x - y) % 2 == 0 for x, y in zip(v, twice, strict=True))
            ]
            assert [given.qfeval(v) for v in odd] * 2 == [int(4 * x.distance) for x in closest]


def test_fplll_finds_the_minimum_in_an_integer_basis() -> None:
    fpylll = pytest.importorskip("fpylll")
    form, _ = qfgen.rebase(Genus("I_(20, 0) 1009^5").sample_form(1), bits=10, seed=1)
    basis = reduce.integer_basis(form)
    vectors = fpylll.IntegerMatrix.from_matrix(basis.vectors)
    fpylll.BKZ.reduction(vectors, fpylll.BKZ.Param(20, delta=0.9999))
    norm = sum(int(x) ** 2 for x in vectors[0])
    assert round(Fraction(norm, 2**basis.exponent)) == lattice.minimum(form)
    assert reduce.bkz(form, 20)[0][0] == lattice.minimum(form)
