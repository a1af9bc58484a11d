//! The root systems of extremal elliptic K3 surfaces. They have rank 18, and an overlattice M without
//! new roots such that U ⊕ M(−1) embeds primitively in the K3 lattice. The index of the roots in M is
//! the order of the Mordell-Weil group.

use std::collections::BTreeSet;

use qfgen::embed::DiscriminantGroup;
use qfgen::{GenError, Genus, GramMatrix};

const RANK: usize = 18;

/// The sums of a given rank, of any number of each of some components.
fn sums(components: &[(char, usize)], rank: usize) -> Vec<Vec<String>> {
    let Some((&(letter, own), others)) = components.split_first() else {
        return if rank == 0 { vec![Vec::new()] } else { Vec::new() };
    };
    let mut all = sums(others, rank);
    for copies in 1..=rank / own {
        let name =
            if copies == 1 { format!("{letter}{own}") } else { format!("{letter}{own}^{copies}") };
        all.extend(
            sums(others, rank - copies * own)
                .into_iter()
                .map(|rest| [vec![name.clone()], rest].concat()),
        );
    }
    all
}

fn main() -> Result<(), GenError> {
    let families = [('E', 6..=8), ('D', 4..=RANK), ('A', 1..=RANK)];
    let components: Vec<_> =
        families.into_iter().flat_map(|(x, ranks)| ranks.rev().map(move |n| (x, n))).collect();
    let (k3, plane) = (Genus::parse("II_(3, 19)")?, Genus::parse("U")?);
    let embeds = |frame: &Genus| -> Result<bool, GenError> {
        Ok(!plane.direct_sum(&frame.rescale(-1)?)?.complements_in(&k3)?.is_empty())
    };
    let (mut extremal, mut semistable) = (0, 0);
    for name in sums(&components, RANK).iter().map(|summands| summands.join(" + ")) {
        let (roots, mut torsion) = (GramMatrix::parse(&name)?, BTreeSet::new());
        for frame in DiscriminantGroup::of(&roots)?.overlattices_without_new_roots()? {
            if embeds(&Genus::of(&frame.gram)?)? {
                torsion.insert(frame.index);
            }
        }
        if !torsion.is_empty() {
            println!("{name}: Mordell-Weil groups of order {:?}", Vec::from_iter(torsion));
            extremal += 1;
            semistable += usize::from(name.starts_with('A'));
        }
    }
    println!("{extremal} root systems, of which {semistable} are sums of An");
    // Shimada and Zhang's number, and Miranda and Persson's.
    assert_eq!((extremal, semistable), (325, 112));
    Ok(())
}
