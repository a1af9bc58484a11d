//! The overlattices of a definite form, up to its automorphisms.
//!
//! They are the orbits of isotropic subgroups of L*/L. Each subgroup is enlarged by one element of
//! prime order from each orbit of its stabiliser, and is new if its canonical image is.
//!
//! | module | job |
//! |---|---|
//! | `steps` | those elements |
//! | `canonical` | the canonical image and the stabiliser of a subgroup |
//! | `roots` | the elements that would bring a new root |
//! | `action`, `packed` | the form, the automorphisms and the group, in machine words |

mod action;
mod canonical;
mod packed;
mod roots;
mod steps;

use std::collections::HashSet;

use rug::Integer;

use self::action::PackedAction;
use self::canonical::KnownOrbits;
use self::steps::TorsionSpace;
use super::discriminant::DiscriminantGroup;
use super::image::{SummandDual, budget};
use super::overlattice::{Extension, Overlattice};
use crate::arith::{Prime, product};
#[cfg(doc)]
use crate::error::GenError;
use crate::error::Result;
use crate::limits;
use crate::linalg::Dense;
use crate::support::Budget;

impl DiscriminantGroup {
    /// The integral overlattices of a definite form, one from each orbit of its automorphisms, by
    /// increasing index. They are the even ones if it is even. The first is the lattice itself.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup, lattice};
    /// let list = DiscriminantGroup::of(&GramMatrix::parse("A4^2")?)?.overlattices()?;
    /// assert_eq!((list.len(), &list[1].index), (2, &5.into()));
    /// assert_eq!(lattice::root_system(&list[1].gram)?.to_string(), "E8");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`image_order`](Self::image_order) and
    /// [`orthogonal_order`](Self::orthogonal_order), and [`GenError::Limit`] past
    /// [`limits::OVERLATTICE_ELEMENTS`].
    pub fn overlattices(&self) -> Result<Vec<Overlattice>> {
        self.classify(true)
    }

    /// Those of the [`overlattices`](Self::overlattices) that have no more vectors with |Q(x)| = 1
    /// or 2 than the lattice. The others are never visited.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let list = DiscriminantGroup::of(&GramMatrix::parse("A1^8")?)?.overlattices_without_new_roots()?;
    /// assert_eq!(list.iter().map(|x| x.index.clone()).collect::<Vec<_>>(), [1, 2]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`overlattices`](Self::overlattices).
    pub fn overlattices_without_new_roots(&self) -> Result<Vec<Overlattice>> {
        self.classify(false)
    }

    fn classify(&self, allows_roots: bool) -> Result<Vec<Overlattice>> {
        self.lattice.signature()?.check_definite()?;
        // The square of an index divides the determinant.
        let order = product(self.invariants().to_vec());
        let primes = self.primes()?.into_iter().map(|(prime, _)| prime);
        let (primes, single): (Vec<_>, Vec<_>) =
            primes.partition(|p| order.is_divisible(&p.power(2)));
        let cofactor = product(single.into_iter().map(Integer::from));
        let quantity = "the order of L*/L, at the primes whose squares divide it";
        limits::check(
            quantity,
            (order / &cofactor).to_u64().unwrap_or(u64::MAX),
            limits::OVERLATTICE_ELEMENTS,
        )?;
        if primes.is_empty() {
            let own = Extension::new(&Dense::new(self.lattice.rank()), Integer::ONE)?;
            return Ok(vec![own.into_overlattice(&self.lattice)?]);
        }
        let part = self.without(&cofactor);
        let (summands, mut budget) = (SummandDual::all_of(&self.lattice)?, budget());
        let action = PackedAction::new(&part, &summands, &mut budget)?;
        let forbidden = match allows_roots {
            true => HashSet::new(),
            false => roots::short_classes(&part, &cofactor, &summands, &action)?,
        };
        let mut list = Classification {
            part,
            primes,
            action,
            forbidden,
            budget,
            known: KnownOrbits::default(),
        }
        .run()?;
        list.sort_by(|a, b| a.index.cmp(&b.index));
        Ok(list)
    }
}

struct IsotropicSubgroup {
    /// Each with the index of the span of the earlier ones in its own.
    generators: Vec<(u64, u64)>,
    stabiliser: Vec<Vec<u64>>,
}

struct Classification {
    part: DiscriminantGroup,
    primes: Vec<Prime>,
    action: PackedAction,
    forbidden: HashSet<u64>,
    budget: Budget,
    known: KnownOrbits,
}

impl Classification {
    fn run(mut self) -> Result<Vec<Overlattice>> {
        let stabiliser =
            self.known.insert(&self.action, &[], &[0], &mut self.budget)?.unwrap_or_default();
        let (mut pending, mut list) =
            (vec![IsotropicSubgroup { generators: Vec::new(), stabiliser }], Vec::new());
        while let Some(subgroup) = pending.pop() {
            let (larger, rank) = (self.overlattice(&subgroup)?, self.part.lattice.rank());
            self.budget.spend(10 * (rank as u64 + 8).pow(3))?;
            limits::check_result_size(2 * (list.len() + pending.len() + 1) * rank * rank, 64)?;
            pending.extend(self.new_extensions(&subgroup, &larger)?);
            list.push(larger);
        }
        Ok(list)
    }

    fn overlattice(&self, subgroup: &IsotropicSubgroup) -> Result<Overlattice> {
        let (group, generators) = (&self.action.group, self.part.generators());
        let elements =
            subgroup.generators.iter().map(|&(x, _)| group.coefficients(x).map(Integer::from));
        let glue = generators
            .numerators()
            .columns()
            .combinations(&Dense::collect(group.orders.len(), elements));
        Extension::new(&glue, generators.denominator())?.into_overlattice(&self.part.lattice)
    }

    /// The subgroups that hold one with a prime index, and whose orbits have not been seen.
    fn new_extensions(
        &mut self,
        subgroup: &IsotropicSubgroup,
        larger: &Overlattice,
    ) -> Result<Vec<IsotropicSubgroup>> {
        let (action, group, mut found) = (&self.action, &self.action.group, Vec::new());
        let elements = subgroup
            .generators
            .iter()
            .fold(vec![0], |all, &(x, index)| group.extended(&all, x, index));
        let left = Integer::from(group.size() / elements.len().pow(2) as u64);
        let primes: Vec<_> =
            self.primes.iter().filter(|p| left.is_divisible(&p.power(2))).collect();
        let quotient = if primes.is_empty() { Vec::new() } else { self.quotient(larger)? };
        for prime in primes {
            let (space, p) =
                (TorsionSpace::new(action, &quotient, prime)?, prime.value().to_u64_wrapping());
            for x in space.isotropic_representatives(&subgroup.stabiliser, &mut self.budget)? {
                self.budget.spend(8 * p * elements.len() as u64)?;
                let all = group.extended(&elements, x, p);
                if all[elements.len()..].iter().any(|element| self.forbidden.contains(element)) {
                    continue;
                }
                let generators = [&subgroup.generators[..], &[(x, p)]].concat();
                if let Some(stabiliser) =
                    self.known.insert(action, &generators, &all, &mut self.budget)?
                {
                    found.push(IsotropicSubgroup { generators, stabiliser });
                }
            }
        }
        Ok(found)
    }

    /// Generators of H^⊥/H with their orders: it is the discriminant group of the overlattice.
    fn quotient(&self, larger: &Overlattice) -> Result<Vec<(u64, u64)>> {
        let (own, exponent) =
            (DiscriminantGroup::of(&larger.gram)?, Integer::from(self.action.exponent));
        let vectors = larger.basis.product(own.generators())?;
        let generator = |(vector, order): (&[Integer], &Integer)| {
            let element = self.action.pack(&self.part.coefficients(vector, vectors.denominator()));
            (element, order.clone().gcd(&exponent).to_u64_wrapping())
        };
        Ok(vectors.numerators().columns().iter().zip(own.invariants()).map(generator).collect())
    }
}
