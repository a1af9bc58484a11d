//! The public matrix. Each result is multiplied out, and has the shape that makes it unique.

use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix, Matrix, MatrixFormat, interrupt, limits, reduce};

use crate::common::*;

fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Integer) -> Matrix {
    let row = |i| (0..columns).map(|j| entry(i, j)).collect::<Vec<_>>();
    Matrix::from_rows((0..rows).map(row)).unwrap()
}

fn random(rows: usize, columns: usize, bits: u32, rng: &mut ChaCha8Rng) -> Matrix {
    from_fn(rows, columns, |_, _| (rng.random::<i64>() >> (64 - bits)).into())
}

/// The rows of the product, by the definition.
fn times(a: &Matrix, b: &Matrix) -> Vec<Vec<Integer>> {
    let entry = |i, j| (0..a.shape().1).map(|k| &a[(i, k)] * &b[(k, j)]).sum();
    (0..a.shape().0).map(|i| (0..b.shape().1).map(|j| entry(i, j)).collect()).collect()
}

/// Of every shape and rank, sparse or dense, and often with many elementary divisors.
fn cases(seed: u64) -> impl Iterator<Item = Matrix> {
    let mut rng = seeded(seed);
    (0..300).map(move |index| {
        let [rows, columns, inner] = [(); 3].map(|()| rng.random_range(1..=8));
        let bits = [2, 4, 64][index % 3];
        let mut scale = || Integer::from([0, 1, 2, 3, 4, 6, -10, 45][rng.random_range(0..8)]);
        let scales: Vec<_> = (0..8).map(|_| scale()).collect();
        let diagonal =
            |rows, columns| from_fn(rows, columns, |i, j| scales[i].clone() * u8::from(i == j));
        match index % 4 {
            0 => diagonal(rows, columns),
            1 => random(rows, columns, bits, &mut rng),
            _ => {
                let left = random(rows, inner, bits, &mut rng).product(&diagonal(inner, inner));
                left.unwrap().product(&random(inner, columns, 2, &mut rng)).unwrap()
            }
        }
    })
}

fn is_zero(rows: &[Vec<Integer>]) -> bool {
    rows.iter().flatten().all(Integer::is_zero)
}

fn is_primitive(basis: &Matrix) -> bool {
    basis.elementary_divisors().unwrap() == vec![1; basis.shape().1]
}

fn longest(matrix: &Matrix) -> u32 {
    matrix.to_rows().iter().flatten().map(Integer::significant_bits).max().unwrap()
}

#[test]
fn products_determinants_and_inverses_agree_with_the_definitions() {
    let mut rng = seeded(1);
    for a in cases(1) {
        let (rows, columns) = a.shape();
        let b = random(columns, rng.random_range(1..=8), 64, &mut rng);
        assert_eq!(a.product(&b).unwrap().to_rows(), times(&a, &b));
        assert_eq!(a.transposed().to_rows(), a.to_columns());
        let square = from_fn(rows, rows, |i, j| a[(i, j % columns)].clone());
        assert_eq!(square.determinant(), Ok(determinant(&square)));
        assert_eq!(square.inverse().is_ok(), determinant(&square).abs() == 1);
        let basis = a.hermite_form_with_transform().unwrap().1;
        assert_eq!(basis.inverse().unwrap().to_rows(), invert(basis.to_rows()).1);
    }
}

#[test]
fn hermite_forms_are_reduced_staircases() {
    for a in cases(2) {
        let (form, transform) = a.hermite_form_with_transform().unwrap();
        assert_eq!(a.hermite_form().as_ref(), Ok(&form));
        assert_eq!(times(&a, &transform), form.to_rows());
        assert_eq!(determinant(&transform).abs(), 1);
        let last = |column: &Vec<Integer>| column.iter().rposition(|entry| *entry != 0);
        let places: Vec<_> = form.to_columns().iter().map(last).collect();
        assert!(places.is_sorted_by(|a, b| a.is_none() || a < b), "{a}");
        assert_eq!(a.rank(), Ok(places.iter().flatten().count()));
        for (j, i) in places.iter().enumerate().filter_map(|(j, &i)| Some((j, i?))) {
            let residues = Integer::ZERO..form[(i, j)].clone();
            assert!(!residues.is_empty(), "{a}");
            assert!(form.to_rows()[i][j + 1..].iter().all(|entry| residues.contains(entry)), "{a}");
        }
    }
}

#[test]
fn smith_forms_are_chains_of_divisors() {
    for a in cases(3) {
        let (smith, divisors) = (a.smith_form().unwrap(), a.elementary_divisors().unwrap());
        assert!(divisors.iter().all(Integer::is_positive), "{a}");
        assert!(divisors.is_sorted_by(|a, b| b.is_divisible(a)), "{a}");
        let entry = |i, j| divisors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
        assert_eq!(smith.form, from_fn(a.shape().0, a.shape().1, entry));
        assert_eq!(times(&smith.left.product(&a).unwrap(), &smith.right), smith.form.to_rows());
        assert!([smith.left, smith.right].iter().all(|side| determinant(side).abs() == 1));
    }
}

#[test]
fn kernels_and_saturations_are_primitive_and_of_the_right_rank() {
    for a in cases(4) {
        let (kernel, saturation) = (a.kernel().unwrap(), a.saturation().unwrap());
        let ((rows, columns), rank) = (a.shape(), a.rank().unwrap());
        assert_eq!((kernel.shape(), saturation.shape()), ((columns, columns - rank), (rows, rank)));
        assert!(is_zero(&times(&a, &kernel)), "{a}");
        assert!(is_primitive(&kernel) && is_primitive(&saturation), "{a}");
        assert_eq!(times(&saturation, &saturation.solve(&a).unwrap().unwrap()), a.to_rows());
    }
}

#[test]
fn an_equation_is_solved_exactly_if_the_smith_form_allows() {
    let (mut rng, mut outcomes) = (seeded(5), [0, 0]);
    for a in cases(5) {
        let smith = a.smith_form().unwrap();
        let image = a.product(&random(a.shape().1, 2, 64, &mut rng)).unwrap();
        for b in [image, a.saturation().unwrap(), random(a.shape().0, 1, 3, &mut rng)] {
            let is_solvable = times(&smith.left, &b).iter().enumerate().all(|(i, row)| {
                let divisor = smith.form.get(i, i).cloned().unwrap_or_default();
                row.iter().all(|entry| entry.is_divisible(&divisor))
            });
            let product = a.solve(&b).unwrap().map(|x| times(&a, &x));
            assert_eq!(product, is_solvable.then(|| b.to_rows()), "{a} {b}");
            outcomes[usize::from(is_solvable)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn entries_stay_small() {
    let mut rng = seeded(6);
    let wide = random(12, 24, 32, &mut rng);
    let singular = random(20, 12, 28, &mut rng).product(&random(12, 20, 4, &mut rng)).unwrap();
    let coprime = |i: usize| (Integer::from(i + 1) << 20_u32).next_prime();
    let diagonal = from_fn(48, 48, |i, j| coprime(i) * u8::from(i == j));
    // Siegel's lemma: with twice as many unknowns as equations, solutions are as long as the entries.
    assert!(longest(&wide.kernel().unwrap()) < 40);
    assert!(longest(&wide.transposed().saturation().unwrap()) < 40);
    for a in [wide.transposed(), wide, singular, diagonal, random(20, 20, 32, &mut rng)] {
        let minor_bits = a.rank().unwrap() as u32 * (longest(&a) + 3);
        assert!(longest(&a.hermite_form_with_transform().unwrap().1) <= minor_bits);
        let smith = a.smith_form().unwrap();
        assert!(longest(&smith.left).max(longest(&smith.right)) <= 8 * minor_bits);
    }
}

#[test]
fn transformations_compose() {
    let mut rng = seeded(7);
    let form = layered_form(7, &mut rng);
    let (reduced, step) = reduce::lll_with_transform(&form).unwrap();
    assert_eq!(reduced.transformed(&step.inverse().unwrap()).as_ref(), Ok(&form));
    for count in [1, 6, 9] {
        let part = random(7, count, 8, &mut rng);
        let on_part = form.transformed(&step.product(&part).unwrap()).unwrap();
        let images = Matrix::from(&reduced).product(&part).unwrap();
        assert_eq!(on_part.to_rows(), times(&part.transposed(), &images));
    }
}

#[test]
fn a_matrix_without_entries_is_a_matrix() {
    let tall = Matrix::from_rows([[1, 2], [3, 4]]).unwrap().kernel().unwrap();
    let (flat, zero) = (tall.transposed(), Matrix::from_rows([[0, 0], [0, 0]]).unwrap());
    let empty = flat.product(&tall).unwrap();
    assert_eq!((tall.product(&flat), empty.shape()), (Ok(zero), (0, 0)));
    assert_eq!((empty.determinant(), empty.inverse()), (Ok(1.into()), Ok(empty.clone())));
    for a in [&tall, &flat, &empty] {
        assert_eq!((a.rank(), a.get(0, 0)), (Ok(0), None));
        assert_eq!([&a.hermite_form().unwrap(), &a.smith_form().unwrap().form], [a, a]);
        assert_eq!(a.kernel().unwrap().shape(), (a.size(), a.size()));
        assert_eq!(a.saturation().unwrap().shape(), (a.shape().0, 0));
        assert_eq!(a.solve(a).unwrap().unwrap().shape(), (a.size(), a.size()));
    }
    assert_eq!([tall.to_string(), flat.to_string()], ["[[], []]", "[]"]);
    assert_eq!(tall.display(MatrixFormat::Gp).to_string(), "matrix(2, 0)");
    assert_eq!(form("A2").transformed(&tall), Err(GenError::ZeroRank));
}

#[test]
fn each_misuse_has_its_error() {
    let wide = Matrix::from_rows([[1, 2, 3], [4, 5, 6]]).unwrap();
    let ragged = |first: &[i32]| Matrix::from_rows([first.to_vec(), vec![1]]).err();
    let as_form = [GramMatrix::try_from(wide.clone()), GramMatrix::from_rows(wide.to_rows())];
    let not_square = [wide.determinant().err(), wide.inverse().err(), ragged(&[1, 2])];
    for error in not_square.into_iter().chain(as_form.map(Result::err)) {
        assert!(matches!(error, Some(GenError::NotSquare { rows: 2, .. })), "{error:?}");
    }
    for (error, cause) in [
        (ragged(&[1, 2, 3]), "row 2 has 1 entries, but the first has 3"),
        (wide.product(&wide).err(), "3 columns cannot be multiplied by one with 2 rows"),
        (wide.solve(&wide.transposed()).err(), "2 rows, but the targets have 3"),
        (form("A3").transformed(&wide).err(), "size 2 does not match the rank 3"),
        (Matrix::from_rows([0..=limits::RANK]).err(), "the rank"),
        (
            Vec::try_from(&Matrix::from_rows([[0, 1_u64 << 63]]).unwrap())
                .map(drop::<Vec<Vec<i64>>>)
                .err(),
            "row 1, column 2",
        ),
    ] {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(cause)), "{error:?}");
    }
    let written = wide.display(MatrixFormat::Oscar).to_string();
    assert_eq!(written, "matrix(ZZ, 2, 3, [1, 2, 3, 4, 5, 6])");
}

const ELIMINATIONS: [fn(&Matrix) -> Option<GenError>; 10] = [
    |a| a.determinant().err(),
    |a| a.rank().err(),
    |a| a.inverse().err(),
    |a| a.hermite_form().err(),
    |a| a.hermite_form_with_transform().err(),
    |a| a.elementary_divisors().err(),
    |a| a.smith_form().err(),
    |a| a.solve(a).err(),
    |a| a.kernel().err(),
    |a| a.saturation().err(),
];

#[test]
fn long_eliminations_are_refused_or_can_be_stopped() {
    let mut rng = seeded(8);
    let (large, long) = (random(500, 500, 64, &mut rng), random(150, 150, 32, &mut rng));
    for eliminate in ELIMINATIONS {
        let limit = limits::MATRIX_WORK;
        assert!(
            matches!(eliminate(&large), Some(GenError::Limit { limit: met, .. }) if met == limit)
        );
        let polls = std::sync::atomic::AtomicU32::new(0);
        let is_late = move || polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 20;
        assert!(interrupt::run(is_late, || eliminate(&long)).is_err());
    }
}
