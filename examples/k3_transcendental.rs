//! The transcendental lattice of a K3 surface, from its Néron-Severi lattice.

use qfgen::{GenError, Genus, MatrixFormat};

fn main() -> Result<(), GenError> {
    // The Fermat quartic has Néron-Severi lattice U + E8(−1)² + ⟨−8⟩².
    let neron_severi =
        Genus::parse("II_(1, 17)")?.direct_sum(&Genus::parse("I_2")?.rescale(-8)?)?;
    let (positive, negative) = neron_severi.signature().into();
    let transcendental = neron_severi.complement((3 - positive, 19 - negative))?;
    println!("Néron-Severi:   {neron_severi}\ntranscendental: {transcendental}");
    for class in transcendental.classes()? {
        println!("{}", class?.form.display(MatrixFormat::Aligned));
    }
    Ok(())
}
