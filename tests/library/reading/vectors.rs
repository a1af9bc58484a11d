//! Lists of vectors, which are never folded, mirrored or multiplied out.

use qfgen::RationalMatrix;

fn rows(text: &str, length: usize) -> Result<String, String> {
    let vectors = RationalMatrix::parse_vectors(text, length).map_err(|x| x.to_string())?;
    Ok(vectors.transposed().to_string())
}

#[test]
fn every_notation_gives_the_same_rows() {
    for text in [
        "1/2 0 -1\n0 3 1/2",
        "0.5,0,-1\r\n0,3,0.5\r\n",
        "x,y,z\n1/2,0,-1\n0,3,1/2",
        "1/2 0 -1; 0 3 1/2",
        "2 3\n1/2 0 -1\n0 3 1/2",
        "2 3\n[[1/2, 0, -1], [0, 3, 1/2]]",
        r#"[["1/2", "0", "-1"], ["0", "3", "1/2"]]"#,
        r#"{"basis": [["1/2", 0, -1], [0, 3, "1/2"]]}"#,
        "[1/2, 0, -1; 0, 3, 1/2]",
        "QQ[1//2 0 -1; 0 3 1//2]",
        "[1/2 0 -1]\n[0 3 1/2]",
        "(1/2, 0, -1), (0, 3, 1/2)",
        "[(1, 0, -2)/2, 1/2*(0, 6, 1)]",
        "[(1/2, 0, -1), (0, 6, 1)/2]",
        "v = vector(QQ, [1, 0, -2])/2\nw = vector([0, 3, 1/2])\n[v, w]",
        "matrix(QQ, 2, 3, [1, 0, -2, 0, 6, 1])/2",
        "{{1/2, 0, -1}, {0, 3, 1/2}}",
        r"\begin{pmatrix} \frac12 & 0 & -1 \\ 0 & 3 & \frac{1}{2} \end{pmatrix}",
        "Free module of degree 3 and rank 2 over Integer Ring\nEchelon basis matrix:\n[1/2 0 -1]\n[0 3 1/2]",
        "Basis:\n(1 0 -2)\n(0 6 1)\nBasis Denominator: 2",
    ] {
        assert_eq!(rows(text, 3).as_deref(), Ok("[[1/2, 0, -1], [0, 3, 1/2]]"), "{text}");
    }
}

#[test]
fn a_list_or_a_column_is_one_vector() {
    for text in ["[1, 2, 2, 1]", "1 2 2 1", "1\n2\n2\n1", "[1; 2; 2; 1]", "np.array([1, 2, 2, 1])"]
    {
        assert_eq!(rows(text, 4).as_deref(), Ok("[[1, 2, 2, 1]]"), "{text}");
    }
    assert_eq!(rows("1 2\n3 4", 2).as_deref(), Ok("[[1, 2], [3, 4]]"));
    assert_eq!(rows("[]\n", 2).as_deref(), Ok("[]"));
    assert_eq!(rows("1\n2", 1).as_deref(), Ok("[[1], [2]]"));
}

#[test]
fn doubtful_texts_are_refused_with_the_cause() {
    for (text, length, cause) in [
        ("[1, 2, 2, 1]", 2, "length 4, but the rank is 2"),
        ("1 0\n0 1\n1 1", 3, "one vector a row"),
        ("2\n1 4", 2, "row 2 has 2 entries"),
        ("1,2,3\n,4,5\n,,6", 3, "blank entries"),
        ("2 2\n1 0\n0 1", 2, "ambiguous"),
        ("(1, 0), (1, 1)/2", 2, "ambiguous"),
        ("v = 1/2*(1, 1), (1, 0)", 2, "not understood"),
        ("-(1, 1), (1, 0)", 2, "syntax error"),
        ("O 1 0\n0 1 0\n0 0 1\n1 1 0", 3, "`O` is not a number"),
        ("Vectors as columns:\n1 2\n3 4", 2, "`columns`"),
        ("Gram matrix:\n2 1\n1 2", 2, "gives a form"),
        ("A2", 2, "gives a form"),
        ("<1, 2>", 2, "gives a form"),
        ("v = [1, 0]\nw = [0, 1]", 2, "more follows"),
        ("5 5\n[[1, 0], [0, 1]]", 2, "only some"),
    ] {
        let outcome = rows(text, length);
        assert!(outcome.as_ref().is_err_and(|error| error.contains(cause)), "{text}: {outcome:?}");
    }
}
