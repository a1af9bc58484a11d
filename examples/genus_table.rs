//! A table of the even positive definite genera of rank 4 with small determinant.

use qfgen::symbol::GenusFilter;
use qfgen::{GenError, Genus, classes};

fn main() -> Result<(), GenError> {
    println!("{:>4}  {:28}{:>8}{:>9}  minima", "det", "symbol", "mass", "classes");
    for determinant in 1..=64 {
        for genus in Genus::all_with((4, 0), determinant, &GenusFilter::new().even_only(true))? {
            let minima = genus.classes()?.map(|class| classes::minimum(&class?.form));
            let minima = minima.collect::<Result<Vec<_>, _>>()?;
            let (symbol, mass) = (genus.to_string(), genus.mass()?.to_string());
            println!("{determinant:>4}  {symbol:28}{mass:>8}{:>9}  {minima:?}", minima.len());
        }
    }
    Ok(())
}
