//! Reading and writing matrices.

use qfgen::{GenError, GramMatrix, MatrixFormat};

use crate::common::*;

#[test]
fn every_system_s_text_is_read() {
    let expected = GramMatrix::from_rows([[2, -1], [-1, 12]]).unwrap();
    for text in [
        "[[2, -1], [-1, 12]]",
        "((2, -1), (-1, 12))",
        "[[\"2\", \"-1\"], [\"-1\", \"12\"]]",
        "array([[ 2., -1.],\n       [-1., 12.]])",
        "np.array([[2, -1], [-1, 12]], dtype=np.int64)",
        "2.000000000000000000e+00 -1.000000000000000000e+00\n-1.000000000000000000e+00 1.200000000000000000e+01\n",
        "[ 2 -1]\n[-1 12]",
        "matrix(ZZ, 2, 2, [2, -1, -1, 12])",
        "G = Matrix(ZZ, 2, [[2, -1], [-1, 12]])",
        "[2, -1; -1, 12]",
        "%1 = \n[ 2 -1]\n\n[-1 12]\n",
        "Matrix(Integers(), 2, 2, [2,-1,-1,12]);",
        "ZZ[2 -1; -1 12]",
        "2×2 Matrix{Int64}:\n  2  -1\n -1  12",
        "[ [ 2, -1 ], \n  [ -1, 12 ] ];",
        "[[2 -1]\n[-1 12]\n]",
        "{{2, -1}, {-1, 12}}",
        "```csv\n2,-1\n-1,12\n```",
        "2 2\n[[2, -1], [-1, 12]]",
        "2,-1\r\n-1,12\r\n",
        "\u{feff}Gram matrix\n\n2;-1\n;\n-1;12\n",
        "# a comment\n2\t\u{2212}1\n\u{2212}1\t12.0",
    ] {
        assert_eq!(GramMatrix::parse(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn what_is_written_is_read_back() {
    use MatrixFormat::*;
    let mut rng = seeded(1);
    for rank in 1..=5 {
        let form = scaled(&small_form(rank, &mut rng), power(7, 20 * (rank as u32 % 3)));
        for format in [Aligned, Json, Sage, Gp, Magma, Oscar, Gap, Fplll, Csv, Plain] {
            assert_eq!(form.display(format).to_string().parse().as_ref(), Ok(&form), "{format:?}");
        }
    }
}

#[test]
fn each_refusal_names_its_place_or_cause() {
    for (text, cause) in [
        ("1 0\n0", "row 2 has 1 entries"),
        ("1 0 0\n0 1 0", "not square"),
        ("1 0 0\n0 1 2\n0 3 1", "row 2, column 3"),
        ("1 2\n2 4", "singular"),
        ("1 1/3\n1/3 1", "row 1, column 2 is not an integer"),
        ("1 0.5\n0.5 1", "double the matrix"),
        ("[[1, 0], [0, 1]", "not closed"),
        ("1 0\n0 x", "line 2"),
        ("1 0\n0 1e999999999999", "line 2"),
        ("2,(1),0\n(1),12,3\n0,3,1", "only some of the numbers"),
        ("[5]\n2 3", "only some of the numbers"),
        ("nan,1\n1,2", "column 1"),
        ("[[NaN, 1], [1, 2]]", "column 3"),
        ("", "empty"),
    ] {
        let message = GramMatrix::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let too_large = Vec::<Vec<i64>>::try_from(diagonal(&[1.into(), power(2, 63)]));
    assert!(matches!(too_large, Err(GenError::EntryTooLarge { row: 2, column: 2, .. })));
    assert!(matches!(GramMatrix::from_rows(std::iter::repeat([1])), Err(GenError::Limit { .. })));
}

#[test]
fn determinants_and_signatures_survive_a_change_of_basis() {
    let mut rng = seeded(2);
    for (positive, negative) in (1..=14).flat_map(signatures) {
        let entries: Vec<i32> = (1..=positive as i32).chain(-(negative as i32)..0).collect();
        let form = scrambled(&diagonal(&entries), &mut rng);
        assert_eq!(form.signature(), Ok((positive, negative).into()));
        assert_eq!(form.determinant(), invert(form.to_rows()).0);
    }
}
