//! Polynomials, layouts and notes.

use qfgen::rand::RngExt;
use qfgen::rug::Rational;
use qfgen::{GenError, GramMatrix, Layout, Reader};

use crate::common::*;

fn row(entries: impl IntoIterator<Item = i64>) -> String {
    entries.into_iter().map(|entry| format!("{entry} ")).collect()
}

#[test]
fn a_polynomial_takes_the_values_of_its_form() {
    let mut rng = seeded(3);
    for round in 0..300 {
        let rank = 1 + round % 11;
        let pairs = (0..rank).flat_map(|i| (i..rank).map(move |j| (i, j)));
        let step = 1 + round as i64 % 2;
        let terms: Vec<_> =
            pairs.map(|(i, j)| (i, j, step * rng.random_range(-9..=9_i64))).collect();
        let x: Vec<i64> = (0..rank).map(|_| rng.random_range(-9..=9)).collect();
        let value: i64 = terms.iter().map(|&(i, j, c)| c * x[i] * x[j]).sum();
        let is_hessian = terms.iter().any(|&(i, j, c)| i != j && c % 2 != 0);
        let written = |&(i, j, c): &(usize, usize, i64)| match (round % 3, i == j) {
            (0, _) => format!("{c:+}*x{i}*x{j}"),
            (1, true) => format!(" {c:+} x_{{{i}}}^{{2}}"),
            (1, false) => format!(" {c:+} x_{{{j}}} x_{{{i}}}"),
            (_, true) => format!("{c:+}y{i}²"),
            (_, false) => format!("{c:+}y{i}y{j}"),
        };
        let text: String = terms.iter().rev().map(written).collect();
        let text = text.trim_start_matches([' ', '+']);
        for doubles in [false, true] {
            let reading = match Reader::new().with_doubling(doubles).matrix(text) {
                Err(GenError::Singular) => continue,
                reading => reading.expect(text),
            };
            let factor = 1 + i64::from(is_hessian || doubles);
            assert_eq!(product(&words(&reading.value), &x, &x), factor * value, "{text}");
            assert_eq!(reading.note.is_some(), is_hessian && !doubles, "{text}");
        }
    }
}

#[test]
fn each_layout_puts_its_numbers_in_their_places() {
    let mut rng = seeded(4);
    for rank in (1..7).cycle().take(120) {
        let form = small_form(rank, &mut rng);
        let g = words(&form);
        let at = |places: Vec<(usize, usize)>| places.into_iter().map(|(i, j)| g[i][j]);
        let upper = (0..rank).flat_map(|i| (i..rank).map(move |j| (i, j))).collect();
        let lower = (0..rank).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let crossed = (0..rank).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
        let squares = || (0..rank).map(|i| g[i][i]);
        let read = |layout, text: String| Reader::new().with_layout(layout).matrix(&text).unwrap();
        assert_eq!(read(Layout::Upper, row(at(upper))).value, form);
        assert_eq!(read(Layout::Lower, format!("[{}]", row(at(lower)))).value, form);
        assert_eq!(read(Layout::Lower, form.to_string()).value, form);
        let mut coefficients =
            vec![(Layout::Nipp, row(squares().chain(at(crossed).map(|x| 2 * x))))];
        if rank == 2 {
            coefficients.push((Layout::Binary, row([g[0][0], 2 * g[0][1], g[1][1]])));
        } else if rank == 3 {
            let crossed = [g[1][2], g[0][2], g[0][1]].map(|x| 2 * x);
            coefficients.push((Layout::Ternary, row(squares().chain(crossed))));
        }
        for (layout, text) in coefficients {
            let reading = read(layout, text);
            assert_eq!(reading.value, scaled(&form, 2));
            assert!(reading.note.is_some_and(|note| note.contains("Hessian")));
        }
    }
}

#[test]
fn a_layout_is_refused_where_it_does_not_fit() {
    let read = |layout, text| Reader::new().with_layout(layout).matrix(text).map(|x| x.value);
    assert_eq!(read(Layout::Diagonal, "1, 2, 2, 7"), Ok(diagonal(&[1, 2, 2, 7])));
    assert_eq!(read(Layout::Basis, "1 -1 0\n0 1 -1"), Ok(form("A2")));
    assert_eq!(read(Layout::Upper, "2 -1\n0 2"), Ok(form("A2")));
    for (layout, text, cause) in [
        (Layout::Binary, "1 2 3 4", "3 coefficients"),
        (Layout::Ternary, "1 2 3", "6 coefficients"),
        (Layout::Lower, "2 -1\n0 2", "lower triangle"),
        (Layout::Diagonal, "1 2\n3 4", "one row"),
        (Layout::Basis, "1 0\n0 1\n1 1", "not a basis"),
        (Layout::Basis, "Gram matrix:\n2 1\n1 2", "says what these are"),
        (Layout::Binary, "x^2 + y^2", "a form already"),
    ] {
        let error = read(layout, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn doubling_takes_halves() {
    let reader = Reader::new().with_doubling(true);
    let halves = [[2, -1], [-1, 2]].map(|row| row.map(|x| Rational::from((x, 2))));
    assert_eq!(reader.rows(halves).unwrap().value, form("A2"));
    assert_eq!(reader.matrix("1 -0.5\n-0.5 1").unwrap().value, form("A2"));
    assert_eq!(reader.matrix("A2").unwrap().value, form("A2(2)"));
    assert!(matches!(reader.matrix("[[1/4]]"), Err(GenError::FractionalEntry { .. })));
}

#[test]
fn only_a_reading_that_may_surprise_has_a_note() {
    for (text, words) in [
        ("2\n1 4", "triangle"),
        ("2,1\n,4", "triangle"),
        ("[2, 1, 1, 4]", "diagonal form"),
        ("integer_lattice(ZZ[1 1; 0 1])", "basis"),
        ("IntegerLattice([[1, 9], [0, 1]])", "would reduce"),
        ("Lattice(\"D\", 4);", "Magma's"),
        ("x^2 + xy + y^2", "cross term is odd"),
        ("TernaryQF([1, 1, 1, 0, 0, 0])", "Hessian"),
    ] {
        let note = GramMatrix::parse_with_note(text).unwrap().1;
        assert!(note.is_some_and(|note| note.contains(words)), "{text}: {note:?}");
    }
    for text in ["2 1\n1 4", "5", "x^2 + 2xy + 3y^2", "U + A2", "matrix(2, 2, [2, 1, 1, 4])"] {
        assert_eq!(GramMatrix::parse_with_note(text).unwrap().1, None, "{text}");
    }
}
