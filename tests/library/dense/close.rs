//! Close vectors beside brute force, and at the holes of known lattices.

use qfgen::lattice::{CloseVector, close_vectors, closest_vectors};

use super::*;

fn pairs(points: Vec<CloseVector>) -> Vec<(Rational, Vec<Integer>)> {
    points.into_iter().map(|point| (point.distance, point.coordinates)).collect()
}

#[test]
fn close_vectors_are_those_of_brute_force() {
    let mut rng = seeded(1);
    for round in 0..200 {
        let small = qfgen::reduce::lll(&definite_form(1 + round % 5, &mut rng)).unwrap();
        let form = if round % 7 == 0 { blurred(&small, &mut rng) } else { small };
        let denominator = [1, 2, 3, 12, 1_000_003][round / 5 % 5];
        let coordinate =
            |_| Rational::from((rng.random_range(-9 * denominator..9 * denominator), denominator));
        let target: Vec<_> = (0..form.rank()).map(coordinate).collect();
        let rounded: Vec<_> = target.iter().map(|t| t.clone().round().numer().clone()).collect();
        let bound = distance(&form, &rounded, &target) + &form[(0, 0)];
        // The points are found on another basis, and of a multiple of the form.
        let (skew, map) = form.rebase(1 + round as u64 % 40, &mut rng).unwrap();
        let (factor, back) = ([1_i32, -1, 6][round % 3], map.inverse().unwrap());
        let moved =
            |(distance, x): (Rational, Vec<Integer>)| (distance * factor.abs(), applied(&back, &x));
        let mut expected: Vec<_> =
            by_brute_force(&form, &target, &bound).into_iter().map(moved).collect();
        expected.sort();
        let (skew, target) = (scaled(&skew, factor), applied(&back, &target));
        assert_eq!(pairs(close_vectors(&skew, &target, bound * factor.abs()).unwrap()), expected);
        let least = expected[0].0.clone();
        expected.retain(|(distance, _)| *distance == least);
        assert_eq!(pairs(closest_vectors(&skew, &target).unwrap()), expected);
        assert_eq!(pairs(close_vectors(&skew, &target, &least).unwrap()), expected);
        assert_eq!(
            close_vectors(&skew, &target, least - Rational::from((1, power(9, 99)))),
            Ok(vec![])
        );
    }
}

/// The points closest to t are the short vectors with last coordinate 1 of a lattice of one rank more.
#[test]
fn closest_vectors_in_higher_rank_are_short_vectors_of_an_embedding() {
    let mut rng = seeded(2);
    for (symbol, d) in [("I_(20, 0) 1009^5", 7_i32), ("II_(24, 0)", 2), ("I_(34, 0) 1009^9", 101)] {
        let form = drawn(symbol, 1);
        let n = form.rank();
        let numerators: Vec<Integer> = (0..n).map(|_| rng.random_range(-500..500).into()).collect();
        let target: Vec<_> = numerators.iter().map(|x| Rational::from((x, d))).collect();
        let closest = closest_vectors(&form, &target).unwrap();
        assert!(closest.iter().all(|x| distance(&form, &x.coordinates, &target) == x.distance));
        let least = (closest[0].distance.clone() * d * d).numer().clone();
        let height: Integer = least.clone() / 3 + 1;
        let image = |i: usize| (0..n).map(|j| &form[(i, j)] * &numerators[j]).sum::<Integer>();
        let embedding = symmetric(n + 1, |i, j| match (i.max(j) == n, i.min(j)) {
            (false, _) => form[(i, j)].clone() * d * d,
            (true, low) if low < n => -image(low) * d,
            _ => form.evaluate(&numerators).unwrap() + &height,
        });
        let short = lattice::short_vectors(&embedding, least.clone() + &height).unwrap();
        let norms: Vec<_> =
            short.iter().filter(|x| x.coordinates[n] != 0).map(|x| x.norm.clone()).collect();
        assert_eq!(norms, vec![least + height; closest.len()]);
    }
}

/// Half of a vector of norm 8 in the Leech lattice has the 48 points of a frame about it.
#[test]
fn a_deep_hole_of_the_leech_lattice_has_its_vertices() {
    let sampler = qfgen::Sampler::new(&genus("II_24")).unwrap();
    let dense = qfgen::DenseSampler::new(sampler, 4).unwrap().with_search(true);
    let leech = dense.sample(&mut seeded(1)).unwrap().form;
    let sums = (0..24).flat_map(|i| {
        (0..i).map(move |j| (0..24).map(|k| Integer::from(k == i || k == j)).collect())
    });
    let long: Vec<Integer> =
        sums.into_iter().find(|x: &Vec<_>| leech.evaluate(x).unwrap() == 8).unwrap();
    let hole: Vec<_> = long.into_iter().map(|x| Rational::from((x, 2))).collect();
    let closest = closest_vectors(&leech, &hole).unwrap();
    assert_eq!((closest.len(), &closest[0].distance), (48, &2.into()));
}

#[test]
fn lopsided_forms_sums_and_extreme_targets_are_answered() {
    let mut rng = seeded(3);
    let (third, half) = (Rational::from((1, 3)), Rational::from((1, 2)));
    // The long vector leans on the others, so that the form is no orthogonal sum.
    let lopsided = symmetric(3, |i, j| match (i.max(j), i.min(j)) {
        (2, 2) => power(10, 60),
        (i, j) => [2, 1, 3, 1, 0][i * (i + 1) / 2 + j].into(),
    });
    let target = [third.clone(), third.clone(), half.clone()];
    let near = cube(3, -2..3).map(|x| x.into_iter().map(Integer::from).collect::<Vec<_>>());
    let mut expected: Vec<_> = near.map(|x| (distance(&lopsided, &x, &target), x)).collect();
    expected.sort();
    let bound = expected[0].0.clone() + 2;
    expected.retain(|(distance, _)| *distance <= bound);
    assert_eq!(pairs(close_vectors(&lopsided, &target, bound).unwrap()), expected);
    assert_eq!(pairs(closest_vectors(&lopsided, &target).unwrap())[0], expected[0]);

    let cubic = closest_vectors(&diagonal(&[1; 120]), &vec![third; 120]).unwrap();
    assert_eq!(pairs(cubic), [((40, 3).into(), vec![Integer::new(); 120])]);
    let corners = closest_vectors(&diagonal(&[1; 120]), &vec![half; 120]);
    assert!(matches!(corners, Err(GenError::Limit { .. })));

    let (e8, tiny) = (scrambled(&form("E8"), &mut rng), Rational::from((1, power(10, 400))));
    for offset in [Rational::new(), tiny] {
        let point: Vec<_> = (0..8).map(|i| power(7, 100 + i)).collect();
        let target: Vec<_> = point.iter().map(|x| offset.clone() + x).collect();
        assert_eq!(
            pairs(closest_vectors(&e8, &target).unwrap()),
            [(distance(&e8, &point, &target), point)]
        );
    }
    assert!(matches!(closest_vectors(&e8, &[1.into()]), Err(GenError::InvalidArgument { .. })));
}
