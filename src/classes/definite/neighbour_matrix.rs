//! Kneser's neighbour matrix: the Hecke operator at a prime, on the classes of a definite genus.

use std::collections::HashMap;

use rug::Integer;

use super::class::Class;
use super::compact::CompactForm;
use super::{Classes, invariant, orbits, parallel};
use crate::arith::{Prime, WordRing};
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::{Analysis, Form, ReducedLattice, SearchGoal, automorphisms};
use crate::limits;
use crate::symbol::Genus;

const FAILED: GenError = GenError::Failed { task: "counting neighbours" };

/// The result of [`Genus::neighbour_matrix`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NeighbourMatrix {
    /// The classes, in the order of [`Genus::classes`].
    pub classes: Vec<Class>,
    /// In row i and column j, how many neighbours of class i lie in class j.
    pub matrix: Vec<Vec<u64>>,
}

impl NeighbourMatrix {
    pub(crate) fn new(genus: &Genus, prime: &Prime) -> Result<Self> {
        genus.signature().check_definite()?;
        if genus.determinant().is_divisible(prime.value()) {
            return Err(GenError::invalid(format!(
                "{} divides the determinant",
                Abbreviated(prime.value())
            )));
        }
        let lines = check_lines(genus.rank(), prime)?;
        // A row of counts takes 8 bytes for each class.
        let most_classes = (limits::RESULT_BYTES / 8).isqrt();
        let classes = Classes::new(genus, most_classes)?.collect::<Result<Vec<_>>>()?;
        limits::check(
            "the number of classes times the lines of each",
            classes.len() as u64 * lines,
            limits::SEARCH_STEPS,
        )?;

        let (primitive, multiplier) = genus.normalised()?;
        let forms: Vec<_> = classes.iter().map(|class| class.form.divided(&multiplier)).collect();
        let (index, field) = (ClassIndex::of(&forms)?, WordRing::new(prime, 1).ok_or(FAILED)?);
        let rows = parallel::map(forms, |form| index.count_neighbours(&primitive, &form, &field));
        let result = Self { classes, matrix: rows.into_iter().collect::<Result<_>>()? };
        if result.is_self_adjoint() { Ok(result) } else { Err(FAILED) }
    }

    fn is_self_adjoint(&self) -> bool {
        let weighted =
            |i: usize, j: usize| Integer::from(&self.classes[j].automorphisms * self.matrix[i][j]);
        let agrees = |i: usize, j: usize| {
            self.matrix[i][j] | self.matrix[j][i] == 0 || weighted(i, j) == weighted(j, i)
        };
        (0..self.classes.len()).all(|i| (0..i).all(|j| agrees(i, j)))
    }
}

/// About the number of isotropic lines, unless there are too many lines to mark.
fn check_lines(rank: usize, prime: &Prime) -> Result<u64> {
    let p = prime.value().to_u64().unwrap_or(u64::MAX);
    let all = p.saturating_pow(rank.max(3) as u32 - 1);
    limits::check("the number of lines mod the prime", all, limits::NEIGHBOUR_LINES)?;
    Ok(all / p)
}

/// Finds the class of a lattice in a complete list.
struct ClassIndex {
    count: usize,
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
    fn of(forms: &[GramMatrix]) -> Result<Self> {
        let mut by_invariant = HashMap::<u64, Vec<usize>>::new();
        let invariant = |form| analyse(Form::of(form)).map(|analysis| invariant::of(&analysis));
        for (index, invariant) in
            parallel::map(forms.iter().collect(), invariant).into_iter().enumerate()
        {
            by_invariant.entry(invariant?).or_default().push(index);
        }
        let alike = by_invariant.values().filter(|classes| classes.len() > 1).flatten();
        let keyed =
            |&index: &usize| Ok((canonical_form(analyse(Form::of(&forms[index]))?)?, index));
        let by_canonical_form = alike.map(keyed).collect::<Result<_>>()?;
        Ok(Self { count: forms.len(), by_invariant, by_canonical_form })
    }

    fn class_of(&self, form: Form) -> Result<usize> {
        let analysis = analyse(form)?;
        match self.by_invariant.get(&invariant::of(&analysis)).ok_or(FAILED)?[..] {
            [only] => Ok(only),
            _ => self.by_canonical_form.get(&canonical_form(analysis)?).copied().ok_or(FAILED),
        }
    }

    /// The lines of an orbit have isometric neighbours, so one of them is enough.
    fn count_neighbours(
        &self,
        genus: &Genus,
        form: &GramMatrix,
        field: &WordRing,
    ) -> Result<Vec<u64>> {
        limits::check_words(self.count)?;
        let (compact, mut row) = (CompactForm::of(&Form::of(form)), vec![0; self.count]);
        orbits::try_for_each(&compact, &automorphisms(form)?.generators, field, |orbit| {
            for neighbour in compact.neighbours(genus, field.modulus() as u16, &orbit.line)? {
                row[self.class_of(neighbour)?] += orbit.size;
            }
            Ok(())
        })?;
        Ok(row)
    }
}
