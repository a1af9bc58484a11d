//! An indecomposable lattice, with its group and its canonical Gram matrix.

use rug::Integer;

use super::buckets;
use super::characteristic::CharacteristicSet;
use super::hash::{digest, mix};
use super::partition::{FormWithVectors, LEAST_FOR_PAIRS, Partition};
use super::search::{SearchGoal, TreeSearch, WasteLimit};
use crate::error::{GenError, Result};
use crate::lattice::vectors::reduced::ReducedLattice;
use crate::lattice::words::flag::Flag;
use crate::lattice::words::form::Form;
use crate::lattice::words::vector::WordRows;
use crate::limits;
use crate::support::Budget;

/// The largest cell that a tree of each kind splits by the sums of its pairs.
const SHALLOW: usize = 0;
const DEEP: usize = 1 << 13;
const BOTTOMLESS: usize = usize::MAX;

/// A group up to this order has so many orbits that a count of all pairs is the cheaper way.
const SMALL_ORDER: u32 = 256;

#[derive(Debug)]
pub(crate) struct Indecomposable {
    pub(crate) lattice: ReducedLattice,
    pub(crate) set: CharacteristicSet,
    root: Partition,
}

/// What a search finds. Vectors are on the basis of the summand's own form.
#[derive(Debug)]
pub(crate) struct SummandGroup {
    /// The order of the whole group.
    pub(crate) order: Integer,
    /// Generators of the stabiliser of the chamber.
    pub(crate) generators: Vec<WordRows>,
    /// The canonical Gram matrix and its basis, if that was the goal.
    pub(crate) canonical: Option<(Form, WordRows)>,
}

impl Indecomposable {
    /// The indecomposable summands of a lattice, which are unique.
    pub(crate) fn all_of(lattice: ReducedLattice) -> Result<Vec<Self>> {
        let (mut pending, mut summands) = (vec![lattice], Vec::new());
        while let Some(mut lattice) = pending.pop() {
            if let Some(blocks) = lattice.blocks()? {
                pending.extend(blocks);
                continue;
            }
            // With roots, the long search is in the projection away from them.
            if lattice.form.entry(0, 0) > 2.into() {
                lattice.prepare_for_layers()?;
            }
            let set = CharacteristicSet::of(&lattice)?;
            match &set.summands(&lattice.form)[..] {
                [_] => {
                    let subject = FormWithVectors { form: &lattice.form, set: &set };
                    limits::check_words(subject.words_to_refine(set.vectors.len()))?;
                    let mut root = Partition::by_norm(subject);
                    root.refine(subject, &mut Budget::for_search())?;
                    summands.push(Self { lattice, set, root });
                }
                parts => {
                    for generators in parts {
                        pending.push(lattice.part(&basis_of_span(generators)?)?);
                    }
                }
            }
        }
        Ok(summands)
    }

    /// A number that isometric summands share, and others nearly never do.
    pub(crate) fn invariant(&self) -> u64 {
        let shape = u64::from(digest(&self.lattice.multiplier)) << 32 | self.lattice.rank() as u64;
        let diagrams = self.set.roots.diagrams.iter();
        let kinds = diagrams
            .map(|diagram| mix((diagram.nodes.len() as u64) << 32 | diagram.determinant as u64));
        mix(kinds.fold(self.root.trace ^ shape, u64::wrapping_add))
    }

    /// Which tree defines the canonical Gram matrix depends on the order of the group, which any
    /// of them gives. So cheap trees are tried first, for about as long as the next would take.
    pub(crate) fn solve(&self, goal: SearchGoal) -> Result<SummandGroup> {
        let mut search =
            TreeSearch::new(FormWithVectors { form: &self.lattice.form, set: &self.set }, goal);
        let (depths, crowd) = (self.depths(), self.crowd() as u64);
        let mut finished = None;
        for &depth in depths {
            let pairs = crowd.min(if depth == SHALLOW { DEEP as u64 } else { crowd }).pow(2);
            let patience = match depth {
                _ if depths.last() == Some(&depth) => WasteLimit::ENDLESS,
                SHALLOW => WasteLimit { at_first: pairs / 32, with_symmetry: pairs / 4 },
                _ => WasteLimit { at_first: pairs / 2048, with_symmetry: pairs / 32 },
            };
            finished = search.run(&self.root, depth, goal, patience)?.zip(Some(depth));
            if finished.is_some() {
                break;
            }
        }
        let lost = || GenError::Failed { task: "the search for automorphisms" };
        let (mut leaf, depth) = finished.ok_or_else(lost)?;
        let (order, needed) = search.stabiliser_chain(&leaf)?;
        let mut canonical = None;
        if goal != SearchGoal::Group {
            let defining = self.defining_depth(&order);
            if depth != defining {
                leaf = search
                    .run(&self.root, defining, goal, WasteLimit::ENDLESS)?
                    .ok_or_else(lost)?;
            }
            canonical = Some(leaf.into_shortened()?);
        }
        let generators = search.into_generators(&needed);
        Ok(SummandGroup { order: order * self.set.roots.weyl_order(), generators, canonical })
    }

    /// The size of the largest cell at the root.
    fn crowd(&self) -> usize {
        self.root.cells().map(|cell| cell.len()).max().unwrap_or(0)
    }

    /// The depths that give different trees.
    fn depths(&self) -> &'static [usize] {
        match self.crowd() {
            _ if self.lattice.rank() > buckets::LARGEST_RANK => &[SHALLOW],
            ..LEAST_FOR_PAIRS => &[SHALLOW],
            LEAST_FOR_PAIRS..=DEEP => &[SHALLOW, DEEP],
            _ => &[SHALLOW, DEEP, BOTTOMLESS],
        }
    }

    /// The depth of the tree whose least leaf is canonical, given the order of the stabiliser of
    /// the chamber.
    fn defining_depth(&self, order: &Integer) -> usize {
        let depths = self.depths();
        let wanted = match order {
            _ if *order >= (self.crowd() as u64).pow(2) => 0,
            _ if *order > SMALL_ORDER => 1,
            _ => 2,
        };
        depths[wanted.min(depths.len() - 1)]
    }
}

/// A basis of all lattice points in the subspace of some vectors.
fn basis_of_span(vectors: &[&[i64]]) -> Result<WordRows> {
    let mut flag = Flag::new(vectors[0].len());
    vectors.iter().try_for_each(|vector| flag.push(vector).map(drop))?;
    Ok(flag.basis)
}
