//! Isotropic lines whose neighbours are likely to be rare classes.
//!
//! A uniform line leads to a class by mass, and so almost never to one with a large group. But a
//! neighbour keeps every automorphism that fixes its line. So we draw orbits rather than lines:
//! points of an alcove for the reflections, and fixed vectors of some of the other automorphisms.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use super::alcove::Alcove;
use crate::classes::definite::compact::CompactForm;
use crate::classes::definite::small_field::{AffineSpace, SmallField, SmallQuadric};
use crate::error::Result;
use crate::lattice::{Form, Symmetries, WordRows};
use crate::linalg::Dense;
use crate::symbol::Genus;

/// How symmetric a line is to be.
#[derive(Clone, Copy, Debug)]
pub(in crate::classes::definite) struct LineKind {
    pub(in crate::classes::definite) field: SmallField,
    /// The chance that it is orthogonal to a component of the root system.
    pub(in crate::classes::definite) on_walls: f64,
    /// The chance that it is fixed by each of the other automorphisms that are tried.
    pub(in crate::classes::definite) fixed: f64,
    /// Then the line lies in the mirror of a reflection, and not along its axis.
    pub(in crate::classes::definite) avoids_small_eigenspaces: bool,
}

/// A group, kept as small as its use here allows.
#[derive(Debug)]
pub(super) struct LineSource {
    alcoves: Vec<Alcove>,
    coroots: Dense<i16>,
    /// The matrices that generate the stabiliser of the chamber, by rows.
    generators: Vec<Dense<i16>>,
}

/// An entry that does not fit only makes some lines less symmetric than they were meant to be.
fn narrowed(rows: &WordRows) -> Dense<i16> {
    rows.map(|&entry| entry as i16)
}

impl LineSource {
    pub(super) fn new(symmetries: &Symmetries) -> Self {
        Self {
            alcoves: Alcove::all_of(symmetries),
            coroots: narrowed(&symmetries.coroots),
            generators: symmetries
                .generators
                .iter()
                .map(|map| narrowed(&map.transposed()))
                .collect(),
        }
    }

    /// The neighbour at a random line of a kind, if an isotropic one turns up.
    pub(super) fn neighbour(
        &self,
        genus: &Genus,
        form: &CompactForm,
        kind: LineKind,
        rng: &mut impl Rng,
    ) -> Result<Option<Form>> {
        const SPACES: usize = 8;
        let (field, quadric) = (kind.field, SmallQuadric::of(form, kind.field.prime));
        let coroots = residues(field, &self.coroots);
        let mut alcoves: Vec<&Alcove> = self.alcoves.iter().collect();
        for _ in 0..SPACES {
            let mut space = self.fixed_space(kind, rng);
            // Glue makes the last labels follow from the first, so no component is always last.
            alcoves.shuffle(rng);
            for alcove in &alcoves {
                for (root, label) in alcove.random_labels(field.prime, kind.on_walls, rng) {
                    space.impose(&coroots[root], label);
                }
            }
            for _ in 0..1 + usize::from(field.prime) * space.dimension().min(3) {
                let line = space.random_point(rng);
                if quadric.contains(&line) {
                    let line: Vec<u64> = line.into_iter().map(u64::from).collect();
                    let mut neighbours = form.neighbours(genus, field.prime.into(), &line)?;
                    neighbours.shuffle(rng);
                    if let Some(neighbour) = neighbours.pop() {
                        return Ok(Some(neighbour));
                    }
                }
            }
        }
        Ok(None)
    }

    /// A common eigenspace of some automorphisms that keep the chamber.
    fn fixed_space(
        &self,
        LineKind { field, fixed, avoids_small_eigenspaces, .. }: LineKind,
        rng: &mut impl Rng,
    ) -> AffineSpace {
        let mut space = AffineSpace::whole(field, self.coroots.width());
        let mut generators: Vec<_> =
            self.generators.iter().filter(|_| rng.random_bool(fixed)).collect();
        generators.shuffle(rng);
        let least_dimension = rng.random_range(1..=3);
        for generator in generators {
            let map = self.near(field, residues(field, generator), rng);
            let eigenvalue = if rng.random() { 1 } else { field.prime - 1 };
            let mut smaller = space.eigenspace(&map, eigenvalue);
            if avoids_small_eigenspaces
                && field.prime > 2
                && 2 * smaller.dimension() < space.dimension()
            {
                let opposite = space.eigenspace(&map, field.prime - eigenvalue);
                smaller = std::cmp::max_by_key(opposite, smaller, AffineSpace::dimension);
            }
            if smaller.dimension() >= least_dimension {
                space = smaller;
            }
        }
        space
    }

    /// Mostly the generator itself, or else a power of its product with others. Subsets of the
    /// generators alone would give too few subgroups.
    fn near(&self, field: SmallField, mut map: Dense<u16>, rng: &mut impl Rng) -> Dense<u16> {
        while let Some(other) = self.generators.choose(rng).filter(|_| rng.random_ratio(1, 3)) {
            map = field.product(&map, &residues(field, other));
        }
        let mut power = map.clone();
        while rng.random_ratio(1, 4) {
            power = field.product(&power, &map);
        }
        power
    }
}

fn residues(field: SmallField, entries: &Dense<i16>) -> Dense<u16> {
    entries.map(|entry| entry.rem_euclid(field.prime as i16) as u16)
}
