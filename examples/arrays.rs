//! Hands a form to nalgebra and to ndarray, and takes it back.

use nalgebra::DMatrix;
use ndarray::Array2;
use qfgen::{Genus, GramMatrix};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let form = Genus::parse("II_(8, 0) 3^-2")?.sample_form_with_seed(1)?;
    let (other, transform) = form.rebase(6, &mut qfgen::seeded(1))?;
    let n = form.rank();

    // Doubles hold the entries exactly, or there is an error.
    let g = DMatrix::from_row_slice(n, n, &form.to_flat::<f64>()?);
    let u = DMatrix::from_row_slice(n, n, &transform.to_flat::<f64>()?);
    let moved = u.transpose() * g * u;
    assert_eq!(GramMatrix::from_flat(moved.as_slice())?, other);

    let array =
        |entries: Vec<i64>| Array2::from_shape_vec((n, n), entries).map_err(|x| x.to_string());
    let (g, u) = (array(form.to_flat()?)?, array(transform.to_flat()?)?);
    let moved: Vec<i64> = u.t().dot(&g).dot(&u).into_iter().collect();
    assert_eq!(GramMatrix::from_flat(&moved)?, other);

    println!("{other}");
    Ok(())
}
