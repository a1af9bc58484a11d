//! Block reduction, minima, close vectors, and draws with a large minimum.

use qfgen::rug::Integer;
use qfgen::{Matrix, lattice};

use super::*;

fn answer(args: &[&str], input: &str) -> Value {
    output(&[args, &["--format", "json"]].concat(), input).parse().unwrap()
}

fn norm(form: &str, vector: &Value) -> Integer {
    let x: Vec<i64> = serde_json::from_value(vector.clone()).unwrap();
    form.parse::<GramMatrix>()
        .unwrap()
        .evaluate(&x.into_iter().map(Integer::from).collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn minimum_gives_a_vector_or_decides() {
    let form = "[5 4; 4 5]";
    let found = answer(&["minimum"], form);
    assert_eq!((&found["minimum"], norm(form, &found["vector"])), (&json!("2"), 2.into()));
    assert_eq!(output(&["minimum", "<7>"], ""), "minimum  7\nvector   [1]\n");
    assert_eq!(output(&["minimum", "--at-least", "2"], form), "the minimum is at least 2\n");
    let batch = run(
        &["minimum", "--at-least", "3", "--input", "-", "--format", "json"],
        format!("<3>\n{form}"),
    );
    let lines = values(&batch.out);
    assert_eq!(
        (batch.status, &lines[0]),
        (1, &json!({"at_least": true, "norm": null, "vector": null}))
    );
    assert_eq!((&lines[1]["at_least"], norm(form, &lines[1]["vector"])), (&json!(false), 2.into()));
    assert_eq!(run(&["minimum", "--at-least", "3"], form).status, 1);
    assert_eq!(run(&["minimum", "U"], "").status, 2);
}

#[test]
fn close_takes_its_target_as_text_or_file() {
    let expected = json!({"distance": "2/3", "vectors": [[0, 0], [1, 0], [1, 1]]});
    for target in ["(2/3, 1/3)", "2/3,1/3", "-", &file("hole.txt", "2/3 1/3\n")] {
        assert_eq!(answer(&["close", "A2", target], "[2/3, 1/3]"), expected);
    }
    let wider = answer(&["close", "A2", "-1/3,-2/3", "--norm", "8/3"], "");
    assert_eq!(wider["distances"], json!(["2/3", "2/3", "2/3", "8/3", "8/3", "8/3"]));
    let none = answer(&["close", "A2", "2/3,1/3", "--norm", "0.5"], "");
    assert_eq!(none, json!({"distance": "2/3", "vectors": [], "distances": []}));
    assert_eq!(output(&["close", "<4>", "1/2"], ""), "distance  1\nvectors   2\n[0]\n[1]\n");
    for (args, cause) in
        [(["A2", "1,2,3"], "TARGET"), (["A2", "[[1,2],[3,4]]"], "one vector"), (["-", "-"], "both")]
    {
        let refusal = run(&[&["close"], &args[..]].concat(), "");
        assert!(refusal.status == 2 && refusal.err.contains(cause), "{}", refusal.err);
    }
}

#[test]
fn reduce_takes_a_block_size() {
    let text = output(&["sample", "I_(30, 0) 1009^9", "--seed", "1", "--basis-bits", "4"], "");
    let (given, found) =
        (text.parse::<GramMatrix>().unwrap(), answer(&["reduce", "--block-size", "30"], &text));
    let transform = Matrix::from_rows(
        serde_json::from_value::<Vec<Vec<i64>>>(found["transform"].clone()).unwrap(),
    );
    let reduced: GramMatrix = found["form"].to_string().parse().unwrap();
    assert_eq!(reduced[(0, 0)], lattice::minimum(&given).unwrap());
    assert_eq!(given.transformed(&transform.unwrap()), Ok(reduced));
    assert_eq!(run(&["reduce", "A2", "--block-size", "1"], "").status, 2);
}

#[test]
fn sample_tells_its_draws() {
    let sample =
        |more: &[&str]| run(&[&["sample", "--seed", "1", "--minimum", "4"], more].concat(), "");
    let [one, many] = ["1", "4"]
        .map(|jobs| sample(&["II_32", "--count", "2", "--format", "json", "--jobs", jobs]));
    assert!(
        one.status == 0 && one.out == many.out && one.err.contains("tried, about 9.5 expected")
    );
    assert!(one.out.lines().all(|form| lattice::minimum(&form.parse().unwrap()).unwrap() == 4));
    let leech = sample(&["II_24", "--search"]);
    assert!(leech.status == 0 && leech.err.contains("not random by mass"));
    for (args, cause) in [
        (&["II_24", "--max-draws", "5"][..], "5 draws tried"),
        (&["II_24"], "--search"),
        (&["II_16"], "no lattice"),
        (&["II_(8, 8)"], "indefinite"),
    ] {
        let refusal = sample(args);
        assert!(
            refusal.status == 2 && refusal.out.is_empty() && refusal.err.contains(cause),
            "{}",
            refusal.err
        );
    }
    assert_eq!(run(&["sample", "II_8", "--search"], "").status, 2);
}

#[test]
fn a_basis_comes_with_its_scale() {
    let basis = run(&["representative", "E8", "--format", "basis"], "");
    let exponent: u32 =
        basis.err.split("2^").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    let products =
        qfgen::Reader::new().with_layout(qfgen::Layout::Basis).matrix(&basis.out).unwrap().value;
    let rounded = |row: Vec<Integer>| {
        row.into_iter().map(|x| x.div_rem_round(Integer::from(1) << exponent).0)
    };
    let form = GramMatrix::from_rows(products.to_rows().into_iter().map(rounded));
    assert_eq!(form, output(&["representative", "E8"], "").parse());
    assert!(run(&["representative", "E8", "--format", "fplll"], "").err.contains("--format basis"));
    assert_eq!(run(&["representative", "U", "--format", "basis"], "").status, 2);
}
