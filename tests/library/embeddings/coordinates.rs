//! Sublattices and discriminant groups, multiplied out.

use qfgen::embed::{DiscriminantGroup, Sublattice};
use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::{Genus, GramMatrix, Matrix, RationalMatrix, lattice};

use crate::common::*;

/// XᵀGY.
pub(super) fn across(form: &GramMatrix, x: &Matrix, y: &Matrix) -> Matrix {
    x.transposed().product(&Matrix::from(form)).unwrap().product(y).unwrap()
}

pub(super) fn is_zero(matrix: &Matrix) -> bool {
    matrix.to_rows().iter().flatten().all(|entry| *entry == 0)
}

pub(super) fn is_primitive(basis: &Matrix) -> bool {
    basis.elementary_divisors().unwrap() == vec![1; basis.size()]
}

fn spans(basis: &Matrix, vectors: &Matrix) -> bool {
    basis.solve(vectors).unwrap().is_some()
}

pub(super) fn random_matrix(rows: usize, columns: usize, rng: &mut ChaCha8Rng) -> Matrix {
    let row = |_| (0..columns).map(|_| rng.random_range(-3..=3)).collect::<Vec<i32>>();
    Matrix::from_rows((0..rows).map(row)).unwrap()
}

#[test]
fn a_span_has_its_saturation_and_complement() {
    let mut rng = seeded(1);
    for case in 0..300 {
        let rank = rng.random_range(1..=7);
        let ambient = [small_form, definite_form, layered_form][case % 3](rank, &mut rng);
        let [inner, count] = [(); 2].map(|()| rng.random_range(1..=rank + 1));
        let mut vectors = random_matrix(rank, inner, &mut rng)
            .product(&random_matrix(inner, count, &mut rng))
            .unwrap();
        // Some entries pass a machine word.
        for _ in 0..if case % 10 == 0 { 50 } else { 0 } {
            vectors = Matrix::from(&scrambled(&diagonal(&vec![1; rank]), &mut rng))
                .product(&vectors)
                .unwrap();
        }
        let span = Sublattice::new(&ambient, &vectors).unwrap();
        let (saturation, complement) = (span.saturation().unwrap(), span.complement().unwrap());
        for part in [&span, &saturation, &complement] {
            assert_eq!(*part.gram(), across(&ambient, part.basis(), part.basis()));
        }
        assert!(spans(span.basis(), &vectors) && spans(&vectors, span.basis()));
        assert_eq!(
            [span.rank(), saturation.rank(), rank - complement.rank()],
            [vectors.rank().unwrap(); 3]
        );
        assert!(is_primitive(saturation.basis()) && is_primitive(complement.basis()));
        assert!(is_zero(&across(&ambient, &vectors, complement.basis())));
        let inclusion = saturation.basis().solve(&vectors).unwrap().unwrap();
        let divisors = inclusion.elementary_divisors().unwrap().into_iter().filter(|x| *x != 1);
        assert_eq!(span.quotient().unwrap(), divisors.clone().collect::<Vec<_>>());
        assert_eq!(span.index().unwrap(), divisors.product::<Integer>());
    }
}

#[test]
fn an_isotropic_vector_gives_back_the_other_summand() {
    let mut rng = seeded(2);
    for case in 0..60 {
        let frame = [small_form, definite_form][case % 2](rng.random_range(1..=6), &mut rng);
        let frame = scaled(&frame, 2);
        let ambient = orthogonal_sum(&form("U"), &frame);
        // The image of the first basis vector under a transvection.
        let tail = random_matrix(frame.rank(), 1, &mut rng).to_columns().remove(0);
        let head = [Integer::from(1), frame.evaluate(&tail).unwrap() / -2];
        let vector = Matrix::from_rows([head.into_iter().chain(tail)]).unwrap().transposed();
        let line = Sublattice::new(&ambient, &vector).unwrap();
        let quotient = line.complement().unwrap().modulo_radical().unwrap();
        assert!(line.divisibility() == 1 && is_zero(&across(&ambient, &vector, quotient.basis())));
        assert_eq!(*quotient.gram(), across(&ambient, quotient.basis(), quotient.basis()));
        assert!(Genus::of(&frame).unwrap().contains(&quotient.gram().clone().try_into().unwrap()));
    }
}

#[test]
fn the_roots_give_the_mordell_weil_group() {
    let glue = RationalMatrix::parse_vectors("(1, 1, 1, 1, 1, 1, 1, 1, 0)/2", 9).unwrap();
    let frame = qfgen::embed::overlattice(&form("A1(-1)^8 + <-4>"), &glue).unwrap().gram;
    let frame = scrambled(&frame, &mut seeded(3));
    let roots = Sublattice::of_roots(&frame).unwrap();
    assert_eq!((roots.rank(), roots.quotient().unwrap()), (8, vec![2.into()]));
    assert_eq!(roots.complement().unwrap().gram().to_rows(), [[-4]]);
}

#[test]
fn the_generators_of_a_discriminant_group_are_a_basis_of_it() {
    let mut rng = seeded(4);
    for case in 0..300 {
        let lattice = [small_form, layered_form][case % 2](rng.random_range(1..=7), &mut rng);
        let lattice =
            scaled(&lattice, if case % 7 < 2 { power(6, case as u32 / 5) } else { 1.into() });
        let group = DiscriminantGroup::of(&lattice).unwrap();
        let divisors = Matrix::from(&lattice).elementary_divisors().unwrap();
        assert_eq!(
            group.invariants(),
            divisors.into_iter().filter(|x| *x != 1).collect::<Vec<_>>()
        );
        let (generators, gram) = (group.generators(), RationalMatrix::from(Matrix::from(&lattice)));
        let images = gram.product(generators).unwrap();
        assert_eq!(
            (images.denominator(), group.form()),
            (&1.into(), generators.transposed().product(&images).unwrap())
        );
        let generators = generators.to_columns();
        for (generator, order) in generators.iter().zip(group.invariants()) {
            assert!(generator.iter().all(|x| order.is_divisible(x.denom())));
        }
        // The dual basis is reached, so that the orders leave no room for a relation.
        for mut vector in invert(lattice.to_rows()).1 {
            for (coefficient, generator) in group.element(&vector).unwrap().iter().zip(&generators)
            {
                vector.iter_mut().zip(generator).for_each(|(x, y)| *x -= y.clone() * coefficient);
            }
            assert!(vector.iter().all(Rational::is_integer), "{lattice}");
        }
    }
}

#[test]
fn an_isometry_acts_on_the_elements_as_on_their_vectors() {
    let lattice = scrambled(&form("D4(2) + A2^2 + <3>"), &mut seeded(5));
    let group = DiscriminantGroup::of(&lattice).unwrap();
    for isometry in lattice::automorphisms(&lattice).unwrap().generators {
        let action = RationalMatrix::from(group.action(&isometry).unwrap());
        let moved =
            RationalMatrix::from(isometry).product(group.generators()).unwrap().to_columns();
        let combined = group.generators().product(&action).unwrap().to_columns();
        let pairs = moved.iter().flatten().zip(combined.iter().flatten());
        assert!(pairs.into_iter().all(|(x, y)| (x.clone() - y).is_integer()));
    }
}

#[test]
fn bad_coordinates_are_refused_with_the_cause() {
    let (a2, matrix) =
        (form("A2"), |rows: &[&[i32]]| Matrix::from_rows(rows.iter().map(|x| x.to_vec())).unwrap());
    let group = DiscriminantGroup::of(&a2).unwrap();
    for (error, cause) in [
        (Sublattice::new(&a2, &matrix(&[&[1, 0]])).unwrap_err(), "length 1, but the rank is 2"),
        (Sublattice::of_roots(&form("U")).unwrap_err(), "definite"),
        (group.element(&[1.into()]).unwrap_err(), "length 1"),
        (group.element(&[(1, 3).into(), 0.into()]).unwrap_err(), "not in the dual lattice"),
        (group.action(&matrix(&[&[1, 1], &[0, 1]])).unwrap_err(), "no isometry"),
        (group.action(&matrix(&[&[1], &[0]])).unwrap_err(), "no isometry"),
        (DiscriminantGroup::of(&diagonal(&[1, 0])).unwrap_err(), "singular"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
