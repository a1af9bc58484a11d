//! Draws with a least minimum, and what is told of them.

use clap::Args;
use qfgen::rand::Rng;
use qfgen::rug::Integer;
use qfgen::{DenseSampler, DrawCounts, GenError, GramMatrix, Sampler};

use crate::args::integer;
use crate::output::activity;

#[derive(Args, Clone)]
pub(super) struct Density {
    /// Draw until a form has at least this minimum, and prove that it has
    #[arg(long, value_name = "M", value_parser = integer)]
    minimum: Option<Integer>,
    /// Give up after so many forms for one answer [default: 1000000]
    #[arg(long, value_name = "N", requires = "minimum")]
    max_draws: Option<u64>,
    /// Walk to neighbours that remove the short vectors. The result is not random by mass
    #[arg(long, requires = "minimum")]
    search: bool,
}

impl Density {
    pub(super) fn is_asked(&self) -> bool {
        self.minimum.is_some()
    }

    pub(super) fn sampler(&self, sampler: &Sampler) -> Result<Option<DenseSampler>, GenError> {
        let Some(minimum) = &self.minimum else { return Ok(None) };
        let dense = DenseSampler::new(sampler.clone(), minimum)?.with_search(self.search);
        Ok(Some(self.max_draws.into_iter().fold(dense, DenseSampler::with_max_draws)))
    }

    /// Tells the counts on standard error, whether or not a form is found.
    pub(super) fn draw(
        &self,
        dense: &DenseSampler,
        rng: &mut impl Rng,
    ) -> Result<GramMatrix, GenError> {
        let mut last = DrawCounts::default();
        let found = dense.sample_with_progress(rng, |counts| {
            last = counts;
            activity::describe(|| self.summary(dense, counts));
        });
        if self.search && found.is_ok() {
            activity::note_once("the result of --search is not random by mass");
        }
        if last.draws > 0 {
            activity::note(&self.summary(dense, last));
        }
        if found.is_err() && !self.search && dense.expected_draws() > last.draws as f64 {
            activity::note_once("--max-draws bounds the draws, and --search finds rarer forms");
        }
        found.map(|found| found.form)
    }

    fn summary(
        &self,
        dense: &DenseSampler,
        DrawCounts { draws, survivors, .. }: DrawCounts,
    ) -> String {
        let expected = match dense.expected_draws() {
            expected @ ..100.0 => format!("about {expected:.1}"),
            expected @ ..1e6 => format!("about {expected:.0}"),
            expected @ ..1e99 => format!("about {expected:.0e}"),
            _ => "over 1e99".into(),
        };
        let (plural, by_mass) =
            (if draws == 1 { "" } else { "s" }, if self.search { " by mass" } else { "" });
        let noun = if self.search { "form" } else { "draw" };
        format!(
            "{draws} {noun}{plural} tried, {expected} expected{by_mass}; {survivors} survived the cheap search"
        )
    }
}
