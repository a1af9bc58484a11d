//! Counting spinor genera.
//!
//! Proper spinor genera correspond to the idèles of Q modulo rational numbers and the spinor norms
//! of local rotations. Only the primes of 2·det matter, and there the spinor norms follow from the
//! rules of Conway and Sloane, *Sphere Packings, Lattices and Groups*, chapter 15, section 9.

use rug::Integer;

use super::square_class::SquareClass;
use super::{Genus, LocalSymbol, Shape};
use crate::arith::Prime;
use crate::linalg::{Echelon, bit_vector};

/// How many spinor genera a genus has. Both numbers are powers of 2.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SpinorGenera {
    /// The number up to rotations.
    pub proper: Integer,
    /// The number up to all isometries. For an indefinite genus of rank 3 or more, it is the number
    /// of classes.
    pub improper: Integer,
}

impl Genus {
    /// The numbers of proper and of improper spinor genera.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // One of the two classes of this genus represents no odd square.
    /// let genus = Genus::of(&"[2 1 0; 1 2 0; 0 0 18]".parse()?)?;
    /// assert_eq!(genus.spinor_genera().improper, 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn spinor_genera(&self) -> SpinorGenera {
        if self.rank() == 1 {
            return SpinorGenera { proper: 1.into(), improper: 1.into() };
        }
        let SpinorKernel { mut rotations, reflection } = self.spinor_kernel();
        // In rank 2 only norms from the quadratic field occur, and they have index 2 if it is one.
        let halved = self.rank() == 2 && self.determinant_class().0 != -1;
        let exponent =
            (self.square_class_dimension() - rotations.dimension()).saturating_sub(halved.into());
        let proper = Integer::from(1) << exponent;
        let are_paired = rotations.insert(reflection, Integer::new());
        SpinorGenera { improper: Integer::from(&proper >> u32::from(are_paired)), proper }
    }

    /// Whether Eichler's theorem applies.
    pub(crate) fn has_one_class_per_spinor_genus(&self) -> bool {
        self.rank() >= 3 && !self.signature().is_definite()
    }

    /// From rank 3 on: odd primes outside the determinant, such that neighbours at each subset of
    /// them lead to each improper spinor genus once.
    pub(crate) fn primes_between_spinor_genera(&self) -> Vec<Prime> {
        if self.local_symbols().iter().all(plainly_has_all_units) {
            return Vec::new();
        }
        let mut kernel = self.improper_spinor_kernel();
        let missing = self.square_class_dimension() - kernel.dimension();
        // By Dirichlet's theorem, primes fall into every class of units.
        let primes = (3..).step_by(2).filter_map(Prime::from_word);
        let is_new = |p: &Prime| {
            self.stored_at(p).is_none()
                && kernel.insert(self.square_classes(p.value()), Integer::new())
        };
        primes.filter(is_new).take(missing).collect()
    }

    /// From rank 3 on: whether local rotations with this non-zero spinor norm at the primes of
    /// 2·det keep a form in its improper spinor genus.
    pub(crate) fn is_in_spinor_kernel(&self, number: &Integer) -> bool {
        !self.improper_spinor_kernel().insert(self.square_classes(number), Integer::new())
    }

    fn improper_spinor_kernel(&self) -> Echelon {
        let SpinorKernel { rotations: mut kernel, reflection } = self.spinor_kernel();
        kernel.insert(reflection, Integer::new());
        kernel
    }

    fn square_class_dimension(&self) -> usize {
        2 * self.local_symbols().len() + 1
    }

    /// The classes of a number at the primes of 2·det, as a vector over F₂.
    fn square_classes(&self, number: &Integer) -> Integer {
        let classes =
            self.local_symbols().iter().map(|local| SquareClass::of(local.prime(), number));
        bit_vector(classes.flat_map(SquareClass::coordinates))
    }

    fn spinor_kernel(&self) -> SpinorKernel {
        let (mut rotations, mut reflection) = (Echelon::default(), Integer::new());
        for (index, local) in self.local_symbols().iter().enumerate() {
            let (norm, generators) = spinor_norms(local);
            let placed = |class: SquareClass| bit_vector(class.coordinates()) << (3 * index);
            reflection |= placed(norm);
            for class in generators {
                rotations.insert(placed(class), Integer::new());
            }
            rotations.insert(self.square_classes(local.prime().value()), Integer::new());
        }
        if !self.signature().is_definite() {
            rotations.insert(self.square_classes(Integer::NEG_ONE), Integer::new());
        } else if self.signature().positive == 0 {
            reflection ^= self.square_classes(Integer::NEG_ONE);
        }
        SpinorKernel { rotations, reflection }
    }
}

impl LocalSymbol {
    /// Whether the spinor norms of all rotations are local norms from Q(√`discriminant`).
    pub(crate) fn has_spinor_norms_from(&self, discriminant: &Integer) -> bool {
        let (prime, field) = (self.prime(), SquareClass::of(self.prime(), discriminant));
        spinor_norms(self).1.into_iter().all(|norm| !norm.hilbert_symbol(field, prime).is_minus())
    }
}

/// The square classes at the primes of 2·det that do not change the spinor genus.
struct SpinorKernel {
    /// Those of local rotations, and of the rational numbers that are spinor norms.
    rotations: Echelon,
    /// One more, which leads to the mirror image.
    reflection: Integer,
}

/// Whether one constituent alone makes every unit a spinor norm, as nearly always.
fn plainly_has_all_units(local: &LocalSymbol) -> bool {
    local
        .constituents()
        .iter()
        .any(|constituent| constituent.rank > 1 + usize::from(constituent.is_odd()))
}

/// The spinor norm of one reflection, and generators for the spinor norms of the rotations.
fn spinor_norms(local: &LocalSymbol) -> (SquareClass, Vec<SquareClass>) {
    let prime = local.prime();
    let class = |exponent: u32, unit: u32| SquareClass::new(prime, exponent, &unit.into());
    let (mut reflections, mut lines) = (Vec::new(), Vec::new());
    for (exponent, shape) in local.blocks() {
        match shape {
            Shape::Line(unit) => {
                reflections.push(class(exponent, unit));
                lines.push((exponent, unit));
            }
            Shape::Plane(_) => reflections.extend([1, 3, 5].map(|unit| class(exponent + 1, unit))),
        }
    }
    let mut rotations: Vec<_> = reflections.iter().map(|&norm| norm * reflections[0]).collect();
    if !prime.is_two() {
        if local.constituents().iter().any(|constituent| constituent.rank > 1) {
            rotations.push(class(0, prime.least_non_residue()));
        }
        return (reflections[0], rotations);
    }
    if lines.windows(3).any(|three| three[2].0 - three[0].0 <= 3) {
        rotations.extend([class(0, 3), class(0, 5)]);
    }
    for (index, &(low, a)) in lines.iter().enumerate() {
        // Any three entries of one scale give all units; of four, two agree mod 4.
        for &(high, b) in lines[index + 1..].iter().take(4) {
            let (gap, ratio) = (high - low, a * b % 8);
            match (gap, ratio) {
                (0, 1 | 5) => rotations.push(class(1, ratio / 2 + 1)),
                (1 | 3, 1 | 5) => rotations.push(class(0, 3)),
                (1 | 3, _) => rotations.push(class(0, 7)),
                _ => {}
            }
            if matches!(gap, 0 | 2 | 4) {
                rotations.push(class(0, 5));
            }
        }
    }
    (reflections[0], rotations)
}
