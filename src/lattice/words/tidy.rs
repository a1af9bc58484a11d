//! Keeping the linear forms of an elimination small.
//!
//! Euclid's algorithm can square the size of the forms at each step, though the lattice of forms
//! that it works in has a short basis. So they are reduced whenever they have grown.

use super::cholesky::Cholesky;
use super::form::Form;
use super::vector::{WordRows, dot};
use crate::arith::word::nearest_quotient;
use crate::error::Result;

/// The size of entry past which the forms are reduced.
pub(crate) struct GrowthLimit(u64);

impl GrowthLimit {
    const LEAST: u64 = 64;

    pub(crate) fn new() -> Self {
        Self(Self::LEAST)
    }

    /// After a step with these multipliers, reduces the free forms, and the others by them.
    pub(crate) fn after(
        &mut self,
        multipliers: &[i64],
        forms: &mut WordRows,
        is_free: impl Fn(usize) -> bool,
    ) -> Result<()> {
        const HARMLESS: u64 = 4;
        const ROUNDS: usize = 8;
        if largest(multipliers.iter()) <= HARMLESS || largest(forms.iter().flatten()) <= self.0 {
            return Ok(());
        }
        let free: Vec<usize> = (0..forms.len()).filter(|&j| is_free(j)).collect();
        for _ in 0..ROUNDS {
            if free.is_empty() || reduce_together(forms, &free)? {
                break;
            }
            reduce_in_pairs(forms, &free)?;
        }
        for _ in 0..ROUNDS {
            if !reduce_in_pairs(forms, &free)? {
                break;
            }
        }
        self.0 = Self::LEAST.max(4 * largest(forms.iter().flatten()));
        Ok(())
    }
}

fn largest<'a>(entries: impl Iterator<Item = &'a i64>) -> u64 {
    entries.map(|entry| entry.unsigned_abs()).max().unwrap_or(0)
}

/// LLL on the free forms. Returns whether it ran to its end.
fn reduce_together(forms: &mut WordRows, free: &[usize]) -> Result<bool> {
    let old = WordRows::collect(forms.width(), free.iter().map(|&j| &forms[j]))?;
    let gram = Form::from_fn(free.len(), |i, j| dot(&old[i], &old[j]).into());
    let Some(data) = Cholesky::of(&gram) else { return Ok(false) };
    let (basis, is_finished) = data.reduction_round()?;
    if let Some(basis) = basis {
        free.iter().zip(old.images_of(&basis)?.iter()).for_each(|(&j, new)| forms.replace(j, new));
    }
    Ok(is_finished)
}

/// Shortens each form by multiples of single free ones, and says whether any changed.
fn reduce_in_pairs(forms: &mut WordRows, free: &[usize]) -> Result<bool> {
    let mut has_changed = false;
    for &source in free.iter().rev() {
        let norm = dot(&forms[source], &forms[source]);
        for target in (0..forms.len()).filter(|&target| target != source) {
            let product = dot(&forms[target], &forms[source]);
            if product.abs() > norm / 2 {
                forms.add_row(target, -nearest_quotient(product, norm), source)?;
                has_changed = true;
            }
        }
    }
    Ok(has_changed)
}
