//! A lattice on its way from a neighbour to a class.

use std::collections::HashSet;

use super::costs::{AnalysisCost, step_work};
use super::lines::LineSource;
use crate::classes::definite::class::Class;
use crate::classes::definite::compact::{CompactForm, fingerprint};
use crate::classes::definite::invariant;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::{Analysis, Form, ReducedLattice, SearchGoal, root_hash};
use crate::reduce;

/// A lattice with the cheap half of its analysis.
pub(super) struct Candidate {
    form: Form,
    analysis: Analysis,
    pub(super) invariant: u64,
    pub(super) cost: AnalysisCost,
}

/// A lattice with its group, whose class was not known when the round began.
pub(super) struct NewClass {
    pub(super) class: Class,
    pub(super) source: NeighbourSource,
    pub(super) invariant: u64,
    pub(super) fingerprint: [u64; 2],
    pub(super) cost: AnalysisCost,
}

/// What is kept of a class, to step from it.
#[derive(Debug)]
pub(super) struct NeighbourSource {
    pub(super) form: CompactForm,
    pub(super) lines: LineSource,
}

impl Candidate {
    pub(super) fn of(form: &GramMatrix) -> Result<Self> {
        let lattice = ReducedLattice::of_positive(Form::of(form))?;
        let roots = root_hash(&lattice)?;
        Self::with_roots(lattice, roots)
    }

    pub(super) fn with_roots(lattice: ReducedLattice, roots: u64) -> Result<Self> {
        let form = lattice.form.clone();
        let analysis = Analysis::of(lattice.on_own_basis())?;
        let cost = AnalysisCost { roots, work: step_work(form.rank()) + analysis.size() as u64 };
        Ok(Self { form, invariant: invariant::of(&analysis), analysis, cost })
    }

    /// Finds the group, and gives `None` if the fingerprint is known.
    pub(super) fn solve(self, known: &HashSet<[u64; 2]>) -> Result<Option<NewClass>> {
        let Self { form, analysis, invariant, cost } = self;
        let solved = analysis.solve(SearchGoal::CanonicalForm)?;
        let fingerprint = fingerprint(&solved.canonical()?.0);
        if known.contains(&fingerprint) {
            return Ok(None);
        }
        let class =
            Class { form: reduce::positive(form.to_gram(), None)?, automorphisms: solved.order() };
        let lines = LineSource::new(&solved.symmetries()?);
        let source = NeighbourSource { form: CompactForm::of(&form), lines };
        Ok(Some(NewClass { class, source, invariant, fingerprint, cost }))
    }
}
