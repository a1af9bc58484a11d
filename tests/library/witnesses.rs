//! Vectors, isometries and embeddings, against brute force and by multiplying out.

#[path = "witnesses/embeddings.rs"]
mod embeddings;
#[path = "witnesses/equations.rs"]
mod equations;
#[path = "witnesses/isometries.rs"]
mod isometries;
#[path = "witnesses/rational.rs"]
mod rational;

use qfgen::GramMatrix;

/// How many times as many cases the seeded tests try.
fn effort() -> usize {
    std::env::var("QFGEN_EFFORT").map_or(1, |text| text.parse().unwrap())
}

/// Calls `visit` with each vector whose coordinates lie within the radii, and with its norm.
fn each_in_box(form: &GramMatrix, radii: &[i64], visit: &mut dyn FnMut(&[i64], i64)) {
    let rows = Vec::<Vec<i64>>::try_from(form).unwrap();
    let mut x: Vec<i64> = radii.iter().map(|radius| -radius).collect();
    loop {
        let product = |row: &Vec<i64>| row.iter().zip(&x).map(|(a, b)| a * b).sum::<i64>();
        visit(&x, rows.iter().zip(&x).map(|(row, x)| product(row) * x).sum());
        let Some(place) = (0..x.len()).find(|&i| x[i] < radii[i]) else { return };
        x[place] += 1;
        (0..place).for_each(|i| x[i] = -radii[i]);
    }
}

fn content(x: &[i64]) -> i64 {
    let gcd = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a.abs()
    };
    x.iter().copied().fold(0, gcd)
}
