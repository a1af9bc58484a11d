//! The root system of the vectors of norm 1 and 2.

use std::fmt;

use rug::Integer;

use super::component::RootComponent;
use super::weyl::Roots;
use crate::arith::product;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::vectors::enumerate::{Enumerator, VectorQuery};
use crate::lattice::vectors::layers::Layer;
use crate::lattice::vectors::reduced::ReducedLattice;
use crate::lattice::words::vector::{WordRows, check_count};
use crate::support::CompactInt;

/// The type of a root system. It prints like `A1^2 D4 E8`, and as nothing if it is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RootSystem {
    components: Vec<RootComponent>,
}

impl RootSystem {
    /// The components by letter and then by rank, each as often as it occurs.
    ///
    /// ```
    /// use qfgen::lattice::RootComponent;
    /// use qfgen::lattice;
    ///
    /// let roots = lattice::root_system(&"D4 + A2".parse()?)?;
    /// assert_eq!(roots.components(), [RootComponent::A(2), RootComponent::D(4)]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn components(&self) -> &[RootComponent] {
        &self.components
    }

    /// Whether there are no roots.
    ///
    /// ```
    /// use qfgen::lattice;
    ///
    /// assert!(lattice::root_system(&"[4 1; 1 4]".parse()?)?.is_empty());
    /// assert!(!lattice::root_system(&"[2 1; 1 4]".parse()?)?.is_empty());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn is_empty(&self) -> bool {
        self.components.is_empty()
    }

    /// The dimension that the roots span.
    ///
    /// ```
    /// use qfgen::lattice;
    ///
    /// assert_eq!(lattice::root_system(&"D4 + <6>".parse()?)?.rank(), 4);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rank(&self) -> usize {
        self.components.iter().map(|component| component.rank()).sum()
    }

    /// The number of roots, counting both x and −x.
    ///
    /// ```
    /// use qfgen::lattice;
    ///
    /// assert_eq!(lattice::root_system(&"E7".parse()?)?.root_count(), 126);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn root_count(&self) -> usize {
        self.components.iter().map(|component| component.root_count()).sum()
    }

    /// The order of the group that the reflections in the roots generate.
    ///
    /// ```
    /// use qfgen::lattice;
    ///
    /// assert_eq!(lattice::root_system(&"A4".parse()?)?.weyl_order(), 120); // 5!
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn weyl_order(&self) -> Integer {
        product(self.components.iter().map(|component| component.weyl_order()))
    }
}

impl fmt::Display for RootSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = self.components.chunk_by(|a, b| a == b).map(|run| match run.len() {
            1 => run[0].to_string(),
            count => format!("{}^{count}", run[0]),
        });
        f.pad(&runs.collect::<Vec<_>>().join(" "))
    }
}

/// The root system of the vectors with |Q(x)| = 1 or 2.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let form = GramMatrix::parse("[2 1 0 0; 1 2 0 0; 0 0 2 0; 0 0 0 2]")?;
/// let roots = lattice::root_system(&form)?;
/// assert_eq!((roots.to_string(), roots.root_count()), ("A1^2 A2".into(), 10));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors).
pub fn root_system(form: &GramMatrix) -> Result<RootSystem> {
    let (mut components, mut unit_count) = (Vec::new(), 0);
    for mut lattice in ReducedLattice::of(form)?.into_blocks()? {
        let Some(norm) = [2, 1]
            .into_iter()
            .map(CompactInt::Word)
            .find(|norm| norm.times(&lattice.scale()) == 2.into())
        else {
            continue;
        };
        lattice.prepare_for(&norm)?;
        let (mut units, mut vectors) = (Vec::new(), WordRows::new(lattice.rank()));
        Enumerator::new(&lattice)?.run(VectorQuery::up_to(norm.clone()), &mut |x, own| {
            if own == norm {
                vectors.push(x)?
            } else {
                units.push(lattice.form.image(x))
            }
            check_count(vectors.len()).map(|()| None)
        })?;
        unit_count += units.len();
        // A root that meets a vector of norm 1 is a sum of two such, and belongs to type B.
        let apart =
            vectors.iter().filter(|x| units.iter().all(|unit| unit.product(x) == CompactInt::ZERO));
        let layer = Layer { norm, vectors: WordRows::collect(lattice.rank(), apart)? };
        let roots = Roots::among(&lattice.form, &layer)?;
        components.extend(roots.diagrams.iter().map(|diagram| diagram.kind()));
    }
    components.extend((unit_count > 0).then_some(RootComponent::B(unit_count)));
    components.sort_unstable();
    Ok(RootSystem { components })
}
