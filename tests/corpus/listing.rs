//! Published class numbers, and a sample of the census.

use super::*;

fn is_full() -> bool {
    std::env::var_os("QFGEN_FULL").is_some()
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn class_numbers_are_the_published_ones() {
    let most = if is_full() { 6000 } else { 300 };
    for case in cases("published").iter().filter(|case| integer(&case["class_number"]) <= most) {
        let count = parse(&case["symbol"]).classes().unwrap().map(Result::unwrap).count();
        assert_eq!(integer(&case["class_number"]), count, "{case}");
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn genera_of_the_census_are_finished() {
    for case in cases("census") {
        let mass: Rational = text(&case["mass"]).parse().unwrap();
        if is_full() || mass < 10 && integer(&case["rank"]) <= 9 {
            let classes = parse(&case["symbol"]).classes().unwrap().map(Result::unwrap);
            let found: Rational =
                classes.map(|class| Rational::from((1, class.automorphisms))).sum();
            assert_eq!(found, mass, "{case}");
        }
    }
}

fn matrices(
    operators: &classes::HeckeOperators,
    by_prime: &Value,
) -> impl Iterator<Item = (Vec<(usize, usize, u64)>, Vec<Integer>)> {
    by_prime.as_object().unwrap().iter().map(|(p, numbers)| {
        let entries = operators.entries(&Prime::new(p.parse::<u32>().unwrap()).unwrap()).unwrap();
        (entries, list(numbers).iter().map(integer).collect())
    })
}

/// The traces of T, T², T³ and so on.
fn traces(size: usize, entries: &[(usize, usize, u64)], count: usize) -> Vec<Integer> {
    let mut traces = vec![Integer::new(); count];
    for start in 0..size {
        let mut vector: Vec<Integer> = (0..size).map(|i| u8::from(i == start).into()).collect();
        for trace in &mut traces {
            let mut image = vec![Integer::new(); size];
            entries.iter().for_each(|&(i, j, entry)| image[i] += &vector[j] * entry);
            *trace += &image[start];
            vector = image;
        }
    }
    traces
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn ternary_eigenvalues_are_those_of_newforms() {
    for case in cases("newforms") {
        let operators = parse(&case["symbol"]).hecke_operators().unwrap();
        let size = operators.size().unwrap();
        for (entries, mut multiple) in matrices(&operators, &case["polynomials"]) {
            // Newton's identities give the characteristic polynomial, highest coefficient first.
            let (sums, mut own) = (traces(size, &entries, size), vec![Integer::from(1)]);
            for k in 1..=size {
                own.push(-(1..=k).map(|i| sums[i - 1].clone() * &own[k - i]).sum::<Integer>() / k);
            }
            assert!(multiple.len() > size, "{}", case["level"]);
            while multiple.len() > size {
                let leading = multiple.pop().unwrap();
                multiple.iter_mut().rev().zip(&own[1..]).for_each(|(x, own)| *x -= &leading * own);
            }
            assert!(multiple.iter().all(Integer::is_zero), "{}", case["level"]);
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn quinary_traces_are_the_published_ones() {
    for case in some_of(cases("quinary"), 8) {
        let form = GramMatrix::parse(&case["gram"].to_string()).unwrap();
        let operators = Genus::of(&form).unwrap().hecke_operators().unwrap();
        let size = operators.size().unwrap();
        assert_eq!(integer(&case["class_number"]), size, "{form}");
        for (entries, expected) in matrices(&operators, &case["traces"]) {
            let mut rows = vec![vec![0; size]; size];
            entries.iter().for_each(|&(i, j, entry)| rows[i][j] = entry);
            let mut square = vec![vec![0; size]; size];
            for &(i, j, entry) in &entries {
                square[i].iter_mut().zip(&rows[j]).for_each(|(sum, other)| *sum += entry * other);
            }
            let of_product = |a: &[Vec<u64>], b: &[Vec<u64>]| -> u64 {
                (0..size).map(|i| (0..size).map(|j| a[i][j] * b[j][i]).sum::<u64>()).sum()
            };
            let first = (0..size).map(|i| rows[i][i]).sum();
            let products = [(&rows, &rows), (&rows, &square), (&square, &square)];
            let [second, third, fourth] = products.map(|(a, b)| of_product(a, b));
            assert_eq!(expected, [first, second, third, fourth], "{form}");
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn quaternary_classes_are_those_of_nipp() {
    let key = |form: &GramMatrix| qfgen::lattice::canonical_gram(form).unwrap().form;
    for case in cases("nipp") {
        let hessian = |row: &Value| {
            let numbers: Vec<i64> = text(row).split(' ').map(|x| x.parse().unwrap()).collect();
            let entry = |i: usize, j: usize| match (i.max(j), i.min(j)) {
                _ if i == j => 2 * numbers[i],
                (high, low) => numbers[4 + high * (high - 1) / 2 + low],
            };
            GramMatrix::from_rows((0..4).map(|i| (0..4).map(move |j| entry(i, j)))).unwrap()
        };
        let forms: Vec<_> = list(&case["rows"]).iter().map(hessian).collect();
        let orders = list(&case["automorphisms"]).iter().map(integer);
        let classes = Genus::of(&forms[0]).unwrap().classes().unwrap().map(Result::unwrap);
        let ours: Vec<_> = classes.map(|class| (key(&class.form), class.automorphisms)).collect();
        assert_eq!(ours.len(), forms.len(), "{case}");
        assert!(forms.iter().map(key).zip(orders).all(|class| ours.contains(&class)), "{case}");
    }
}
