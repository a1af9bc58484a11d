//! Rows of a neighbour matrix in any rank, and with entries of any size.

use std::collections::{BTreeMap, HashMap};

use super::compact::CompactForm;
use super::low_rank::{self, Entry, LineStream, PrimeField, directions};
use super::{invariant, orbits};
use crate::arith::{Ring, WordRing, root_mod_prime};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::{Analysis, Form, ReducedLattice, SearchGoal, automorphisms};
use crate::support::parallel;
use crate::symbol::Genus;

pub(super) const FAILED: GenError = GenError::Failed { task: "counting neighbours" };

/// Finds the class of a lattice in a complete list.
#[derive(Debug)]
pub(super) struct ClassIndex {
    by_invariant: HashMap<u64, Vec<usize>>,
    /// Only for the classes whose invariant is not theirs alone.
    by_canonical_form: HashMap<Form, usize>,
}

fn analyse(form: Form) -> Result<Analysis> {
    Analysis::of(ReducedLattice::of_positive(form)?)
}

fn canonical_form(analysis: Analysis) -> Result<Form> {
    Ok(analysis.solve(SearchGoal::CanonicalForm)?.canonical()?.0)
}

impl ClassIndex {
    pub(super) fn new(count: usize, form: impl Fn(usize) -> GramMatrix + Sync) -> Result<Self> {
        crate::limits::check_words(24 * count)?;
        let (analysis, mut by_invariant) = (|i| analyse(Form::of(&form(i))), HashMap::new());
        let invariant = |index| analysis(index).map(|analysis| invariant::of(&analysis));
        for (invariant, index) in
            parallel::map((0..count).collect(), invariant).into_iter().zip(0..)
        {
            by_invariant.entry(invariant?).or_insert_with(Vec::new).push(index);
        }
        let alike = by_invariant.values().filter(|classes| classes.len() > 1).flatten();
        let keyed = |&index: &usize| Ok((canonical_form(analysis(index)?)?, index));
        let by_canonical_form = alike.map(keyed).collect::<Result<_>>()?;
        Ok(Self { by_invariant, by_canonical_form })
    }

    fn class_of(&self, form: Form) -> Result<usize> {
        let analysis = analyse(form)?;
        match self.by_invariant.get(&invariant::of(&analysis)).ok_or(FAILED)?[..] {
            [only] => Ok(only),
            _ => self.by_canonical_form.get(&canonical_form(analysis)?).copied().ok_or(FAILED),
        }
    }

    /// The entries in the row of a form of a primitive positive genus, in order.
    pub(super) fn row(
        &self,
        genus: &Genus,
        (row, form): (usize, &GramMatrix),
        field: &WordRing,
    ) -> Result<Vec<Entry>> {
        let (compact, mut counts) = (CompactForm::of(&Form::of(form)), BTreeMap::new());
        each_line(form, &compact, field, |line, weight| {
            for neighbour in compact.neighbours(genus, field.modulus() as u32, line)? {
                *counts.entry(self.class_of(neighbour)?).or_default() += weight;
            }
            Ok(())
        })?;
        Ok(counts.into_iter().map(|(column, count)| (row, column, count)).collect())
    }
}

/// Visits isotropic lines, each with the number that it stands for. The lines of an orbit have
/// isometric neighbours, so one of them is enough wherever all can be marked.
fn each_line(
    form: &GramMatrix,
    compact: &CompactForm,
    field: &WordRing,
    mut visit: impl FnMut(&[u64], u64) -> Result<()>,
) -> Result<()> {
    let (rank, p) = (form.rank(), field.modulus());
    let entry = |i, j| field.reduce(&form[(i, j)]);
    if orbits::can_mark(rank, p) {
        let generators = automorphisms(form)?.generators;
        orbits::try_for_each(compact, &generators, field, |orbit| visit(&orbit.line, orbit.size))
    } else if low_rank::STREAM_RANKS.contains(&rank) {
        let residues = PrimeField::new(p, 0);
        let lines = LineStream::new(&residues, rank, |i, j| entry(i, j) as i64);
        lines.try_for_each(rank, 0..directions(rank, p), |x| visit(&x.map(|x| x as u64)[..rank], 1))
    } else if rank == 2 {
        let lines = binary_lines(field, [entry(0, 0), entry(0, 1), entry(1, 1)]);
        lines.into_iter().flatten().try_for_each(|line| visit(&line, 1))
    } else if rank == 1 {
        Ok(())
    } else {
        Err(FAILED)
    }
}

/// The two lines on which a regular ax² + 2bxy + cy² vanishes mod an odd prime, if there are any.
fn binary_lines(field: &WordRing, [a, b, c]: [u64; 3]) -> Option<[[u64; 2]; 2]> {
    if a == 0 {
        return Some([[1, 0], [field.neg(&c), field.add(&b, &b)]]);
    }
    let root = root_mod_prime(field, &field.sub(&field.mul(&b, &b), &field.mul(&a, &c)))?;
    Some([root, field.neg(&root)].map(|root| [field.sub(&root, &b), a]))
}
