"""Sublattices, discriminant groups and gluing, multiplied out."""

import pickle
from fractions import Fraction

import pytest

import qfgen
from qfgen import embed


def products(form, left, right):
    gram = qfgen.gram_matrix(form)
    images = [[sum(a * b for a, b in zip(row, y, strict=True)) for row in gram] for y in right]
    return [[sum(a * b for a, b in zip(x, y, strict=True)) for y in images] for x in left]


def test_sublattice():
    form, vectors = "U + A2(-1)", [[-2, 2, 0, 0], [0, 0, 3, 0], [-2, 2, 3, 0]]
    span = embed.sublattice(form, vectors)
    assert (span.index, span.quotient, span.isotropic_quotient) == (6, [6], None)
    for part in (span, span.saturation, span.complement):
        assert products(form, part.basis, part.basis) == part.gram
    assert products(form, vectors, span.complement.basis) == [[0, 0]] * 3
    assert embed.sublattice(form, "-2 2 0 0; 0 0 3 0; -2 2 3 0") == span
    assert pickle.loads(pickle.dumps(span)) == span and "pmatrix" in span._latex_()


def test_empty_spans():
    nothing = embed.sublattice("A2", [])
    assert (nothing.basis, nothing.index, len(nothing.complement.basis)) == ([], 1, 2)
    assert embed.root_sublattice("A2(2)").gram == [] and nothing._latex_()


def test_discriminant_group():
    group = embed.DiscriminantGroup("D4 + A2")
    generators = group.generators()
    assert group.form() == products("D4 + A2", generators, generators)
    assert [group.element(x) for x in generators] == [[1, 0], [0, 1]]
    assert group.orthogonal_order() == group.image_order() == 12
    minus = [[-int(i == j) for j in range(6)] for i in range(6)]
    assert group.action(minus) == group.action(str(minus)) == [[1, 0], [0, 5]]
    assert pickle.loads(pickle.dumps(group)) == eval(repr(group), vars(embed)) == group


def test_an_action_has_the_images_in_its_columns():
    group = embed.DiscriminantGroup("A1^3")
    cycle = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    images = [group.element([x[2], x[0], x[1]]) for x in group.generators()]
    assert group.action(cycle) == [list(row) for row in zip(*images, strict=True)]


def test_gluing():
    for larger in embed.overlattices("A4^2"):
        assert products("A4^2", larger.basis, larger.basis) == larger.gram
        assert embed.overlattice("A4^2", larger.basis).index == larger.index
    glued = embed.glue("A2", "E6")
    assert products(glued.gram, glued.second, glued.second) == qfgen.gram_matrix("E6")
    assert qfgen.Genus("<3>").complements_in("I_3") == [qfgen.Genus("A2")]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: embed.sublattice("A2", [1, 0, 0]), qfgen.InvalidArgumentError, "length 3"),
        (
            lambda: embed.sublattice("A2", [Fraction(1, 2), 0]),
            qfgen.InvalidArgumentError,
            "fraction",
        ),
        (lambda: embed.overlattice("A1^4", [0.5] * 4), qfgen.WrongTypeError, "rounded"),
        (
            lambda: embed.DiscriminantGroup("A2").element("1/2 0"),
            qfgen.InvalidArgumentError,
            "dual",
        ),
        (lambda: embed.DiscriminantGroup("A2").action("[1 1; 0 1]"), qfgen.GenError, "no isometry"),
        (lambda: embed.overlattices("U(2)"), qfgen.IndefiniteError, "definite"),
        (lambda: embed.overlattices("A1^25"), qfgen.LimitError, "order of"),
        (lambda: embed.glue("A2", "A2"), qfgen.NoLatticeError, "at 3"),
    ],
)
def test_refusals(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
