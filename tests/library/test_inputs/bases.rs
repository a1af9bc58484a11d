//! Other bases of a form.

use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, GramMatrix, seeded};

use crate::common::{form, small_form};

#[test]
fn a_transformation_has_the_bits_asked_for() {
    let mut rng = seeded(1);
    for (rank, bits) in
        [1, 2, 3, 8, 24].into_iter().flat_map(|n| [1, 2, 8, 30, 300].map(|b| (n, b)))
    {
        let given = small_form(rank, &mut rng);
        let (other, transform) = given.rebase(bits, &mut rng).unwrap();
        assert_eq!(given.transformed(&transform).unwrap(), other);
        assert_eq!(transform.determinant().unwrap().abs(), 1);
        let entries = transform.to_rows().concat();
        let mut sizes: Vec<u64> = entries.iter().map(|x| x.significant_bits().into()).collect();
        sizes.sort_unstable();
        let (median, largest) = (sizes[sizes.len() / 2], sizes[sizes.len() - 1]);
        assert!(
            largest <= bits && (rank == 1 || (largest + 2 >= bits && median + 5 >= bits)),
            "{bits}: {sizes:?}"
        );
    }
}

#[test]
fn a_gaussian_basis_is_a_basis() {
    let mut rng = seeded(2);
    for text in
        ["<5>", "A2", "-E8", "<1, 1000003>", "A20 + <7>", "A3(1000000000000000000000000000000)"]
    {
        let given = form(text).rebase(12, &mut rng).unwrap().0;
        let least = given.least_gaussian_width().unwrap();
        for width in [least.clone(), least.clone() * 100_u32, least.clone() << 200_u32] {
            let (other, transform) = given.rebase_gaussian(width, &mut rng).unwrap();
            assert_eq!(given.transformed(&transform).unwrap(), other);
            assert_eq!(transform.determinant().unwrap().abs(), 1);
        }
        assert!(given.rebase_gaussian(least - Rational::from((1, 1000)), &mut rng).is_err());
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let rng = &mut seeded(3);
    // √(ln 8/π) is 0.8136, and the longest Gram-Schmidt vector has length 3.
    let error = form("<1, 9>").rebase_gaussian(2, rng).unwrap_err().to_string();
    assert!(error.contains("at least 2.441"), "{error}");
    assert!(matches!(
        form("<1, 9>").rebase_gaussian(-5, rng),
        Err(GenError::InvalidArgument { .. })
    ));
    for text in ["U", "<1, -1>", "<-1, 1>"] {
        assert!(matches!(form(text).rebase_gaussian(9, rng), Err(GenError::Indefinite { .. })));
    }
    assert!(matches!(form("A2").rebase(0, rng), Err(GenError::InvalidArgument { .. })));
    assert!(matches!(form("A2").rebase(u64::MAX, rng), Err(GenError::Limit { .. })));
    assert!(matches!(form("<1>^2000").rebase_gaussian(2, rng), Err(GenError::Limit { .. })));
}

/// The first vector of the basis is the first one drawn, divided by its content.
#[test]
fn the_first_vector_has_its_gaussian_weight() {
    let (given, draws) = (form("[2 1; 1 3]"), 40_000);
    let width = given.least_gaussian_width().unwrap();
    let (mut expected, mut found) = ([0.0; 4], [0.0; 4]);
    let class = |norm: i64| [2, 3, 7].iter().position(|&x| x == norm).unwrap_or(3);
    for (x, y) in
        (-9..=9_i64).flat_map(|x| (-9..=9_i64).map(move |y| (x, y))).filter(|&v| v != (0, 0))
    {
        let (norm, content) = (2 * x * x + 2 * x * y + 3 * y * y, Integer::from(x).gcd(&y.into()));
        let weight = (-std::f64::consts::PI * norm as f64 / width.to_f64().powi(2)).exp();
        expected[class(norm / content.to_i64().unwrap().pow(2))] += weight;
    }
    let rng = &mut seeded(4);
    for _ in 0..draws {
        found[class(given.rebase_gaussian(&width, rng).unwrap().0[(0, 0)].to_i64().unwrap())] +=
            1.0;
    }
    let scale = f64::from(draws) / expected.iter().sum::<f64>();
    for (found, expected) in found.into_iter().zip(expected.map(|weight| weight * scale)) {
        assert!((found - expected).abs() < 4.0 * expected.sqrt() + 1.0, "{found} for {expected}");
    }
}

/// The trace, the first and last norms, the middle Gram-Schmidt length, and the odd entries.
fn statistics(form: &GramMatrix) -> [f64; 5] {
    let (n, rows) = (form.rank(), form.to_rows());
    let minor = |k: usize| {
        let corner = GramMatrix::from_rows(rows[..k].iter().map(|row| &row[..k])).unwrap();
        corner.determinant().to_f64().ln()
    };
    let norm = |i: usize| rows[i][i].to_f64();
    let odd = rows.iter().flatten().filter(|entry| entry.is_odd()).count();
    [(0..n).map(norm).sum(), norm(0), norm(n - 1), minor(n / 2 + 1) - minor(n / 2), odd as f64]
}

/// The largest Kolmogorov-Smirnov distance among the statistics of two samples.
fn distance(mut draw: impl FnMut(&GramMatrix) -> GramMatrix, bases: &[GramMatrix; 2]) -> f64 {
    const DRAWS: usize = 2000;
    let samples =
        bases.each_ref().map(|x| Vec::from_iter((0..DRAWS).map(|_| statistics(&draw(x)))));
    let of_statistic = |k: usize| {
        let [a, b] = samples.each_ref().map(|sample| {
            let mut values: Vec<_> = sample.iter().map(|x| x[k]).collect();
            values.sort_by(f64::total_cmp);
            values
        });
        let below = |values: &[f64], x: f64| values.partition_point(|&value| value <= x);
        a.iter().chain(&b).map(|&x| below(&a, x).abs_diff(below(&b, x))).max().unwrap()
    };
    (0..5).map(of_statistic).max().unwrap() as f64 / DRAWS as f64
}

#[test]
fn gaussian_draws_hide_the_given_basis_and_elementary_ones_do_not() {
    let rng = &mut seeded(5);
    let plain = form("A5 + <3, 10> + A1");
    // The second is skew, but not so much that it is reduced first.
    let skew = plain.rebase(2, rng).unwrap().0;
    let very_skew = plain.rebase(60, rng).unwrap().0;
    // Two samples of one distribution are this far apart once in 5,000, for each statistic.
    let critical = 0.068;
    for (other, width) in [(skew, 200), (very_skew, 4)] {
        let bases = [plain.clone(), other];
        let hidden = distance(|x| x.rebase_gaussian(width, rng).unwrap().0, &bases);
        let shown = distance(|x| x.rebase(2, rng).unwrap().0, &bases);
        println!("{hidden} {shown}");
        assert!(hidden < critical && shown > 4.0 * critical, "{hidden} and {shown}");
    }
}
