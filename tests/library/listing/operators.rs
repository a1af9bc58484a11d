//! Hecke operators against counts of points, and lists where words give out.

use qfgen::reduce;

use super::*;

/// The points of y² + y = x³ − x² mod an odd prime, less p + 1.
fn excess_of_points(p: u64) -> i64 {
    let mut roots = vec![0; p as usize];
    (0..p).for_each(|y| roots[((y * y + y) % p) as usize] += 1);
    (0..p).map(|x| roots[(x * x % p * (x + p - 1) % p) as usize] - 1).sum()
}

#[test]
fn one_row_gives_the_points_of_the_curve_of_conductor_11() {
    let operators = Genus::of(&form("2 0 1; 0 2 0; 1 0 6")).unwrap().hecke_operators().unwrap();
    let first = operators.classes().unwrap().position(|class| class.automorphisms == 8).unwrap();
    for p in [2, 3, 5, 101, 16_411, 300_007] {
        // The cusp form takes the values 2 and −3.
        let row = operators.row(&prime(p), first).unwrap();
        let image = 2 * row[first] as i64 - 3 * row[1 - first] as i64;
        assert_eq!((row[0] + row[1], image), (p + 1, -2 * excess_of_points(p)), "{p}");
    }
}

#[test]
fn the_operator_at_two_has_all_its_lines_in_odd_rank() {
    let even = |rank, half| Genus::all((0, rank), 2 * half).unwrap().filter(Genus::is_even);
    let sizes = [(1, 7), (3, 1001), (3, 243), (5, 61), (5, 135), (7, 25), (9, 5), (11, 7), (17, 1)];
    for genus in sizes.into_iter().flat_map(|(rank, half)| even(rank, half)) {
        let operators = genus.hecke_operators().unwrap();
        let two = operators.matrix(&prime(2)).unwrap();
        assert!(two.iter().all(|row| row.iter().sum::<u64>() + 1 == 1 << (genus.rank() - 1)));
        if genus.rank() <= 7 && operators.check_prime(&prime(3)).is_ok() {
            let three = operators.matrix(&prime(3)).unwrap();
            assert_eq!(times(&two, &three), times(&three, &two), "{genus}");
        }
    }
    for symbol in ["A3", "<1> + <1> + <2>", "<2>^3", "<4>", "A2 + A1^2"] {
        let refusal = genus(symbol).neighbour_matrix(&prime(2));
        assert!(matches!(refusal, Err(GenError::InvalidArgument { .. })), "{symbol}");
    }
}

#[test]
fn rows_and_entries_are_those_of_the_matrix() {
    let cases = [
        ("I_(2, 0) 1009^1", 5),
        ("I_(3, 0) 1009^1", 2),
        ("II_(4, 0) 389^1", 131),
        ("I_13", 2),
        ("I_17", 2),
    ];
    for (symbol, p) in cases {
        let operators = genus(symbol).rescale(-power(11, 20)).unwrap().hecke_operators().unwrap();
        let mut matrix = operators.matrix(&prime(p)).unwrap();
        assert_eq!(matrix, genus(symbol).neighbour_matrix(&prime(p)).unwrap().matrix);
        let last = matrix.len() - 1;
        assert_eq!(operators.row(&prime(p), last).unwrap(), matrix[last]);
        assert!(matches!(
            operators.row(&prime(p), last + 1),
            Err(GenError::InvalidArgument { .. })
        ));
        for (i, j, count) in operators.entries(&prime(p)).unwrap() {
            assert!(count > 0 && std::mem::take(&mut matrix[i][j]) == count);
        }
        assert!(matrix.concat().iter().all(|&count| count == 0));
    }
}

#[test]
fn binary_forms_have_two_neighbours_or_none_at_any_prime() {
    let operators = genus("I_(2, 0) 1009^1").hecke_operators().unwrap();
    for p in [1_000_003, 1_000_033, 1_000_037, 1_000_039, 1_073_741_789_u32] {
        let count = (1 + Integer::from(-1009).jacobi(&p.into())) as u64;
        let total: u64 = operators.entries(&prime(p)).unwrap().iter().map(|entry| entry.2).sum();
        assert_eq!(total, count * operators.size().unwrap() as u64, "{p}");
    }
}

#[test]
fn a_list_goes_on_where_its_forms_outgrow_words() {
    // The first forms fit, and then come those at the edge: one of them known, or found on the way.
    for (rank, bits) in [(3, 15), (3, 29), (3, 30), (4, 25), (4, 26), (6, 26)] {
        let large = (power(2, bits) - 99_u32).next_prime();
        let entries: Vec<_> =
            (0..rank).map(|i| if i < 2 { large.clone() } else { 1.into() }).collect();
        let known = diagonal(&entries);
        let genus = Genus::of(&known).unwrap();
        let mut classes = genus.classes_with_limit(u64::MAX).unwrap();
        assert!(classes.add_known([&known]).unwrap()[0].is_some());
        let start: Vec<_> = classes.take(150).map(Result::unwrap).collect();
        assert_eq!(keys(start.iter().map(|class| &class.form).chain([&known])).len(), 151);
        for Class { form, automorphisms, .. } in &start {
            assert!(genus.contains(form) && reduce::lll(form).unwrap() == *form, "{form}");
            assert_eq!(lattice::automorphism_order(form).unwrap(), *automorphisms);
        }
    }
}

#[test]
fn a_known_form_past_words_keeps_those_before_it() {
    let genus = genus("I_(5, 0) 101^1");
    let (whole, mut classes, rng) = (list(&genus), genus.classes().unwrap(), &mut seeded(3));
    let long = (0..12).fold(whole[3].form.clone(), |form, _| scrambled(&form, rng));
    assert!(long[(0, 0)] > power(2, 40));
    assert_eq!(classes.add_known([&whole[0].form, &whole[1].form]).unwrap().len(), 2);
    assert!(matches!(classes.add_known([&long, &whole[1].form]).unwrap()[..], [Some(_), None]));
    assert_eq!(classes.map(Result::unwrap).count() + 3, whole.len());
}
