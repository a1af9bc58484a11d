//! The report on one lattice, for a person or as JSON.

use qfgen::lattice::{self, RootSystem};
use qfgen::rug::Integer;
use qfgen::{GenError, Genus, GramMatrix, Prime};

use crate::output::{quoted, text};

const USUAL_TERMS: usize = 10;

/// Past this rank the usual terms would count many millions of vectors.
const LOW_RANK: usize = 12;

pub(crate) struct Invariants {
    /// Nothing else here needs the determinant factored.
    genus: Result<Genus, GenError>,
    kissing_number: u64,
    minima: Vec<Integer>,
    roots: RootSystem,
    ranks: Vec<usize>,
    /// As text, which is the shorter.
    theta: String,
}

fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Invariants {
    pub(crate) fn of(
        form: &GramMatrix,
        terms: Option<usize>,
        primes: &[Prime],
    ) -> Result<Self, GenError> {
        let minima = lattice::successive_minima(form)?;
        let terms = terms.unwrap_or(match minima[0].to_usize() {
            Some(minimum @ ..USUAL_TERMS) if form.rank() > LOW_RANK => minimum + 1,
            _ => USUAL_TERMS,
        });
        let mut theta = lattice::theta_series(form, terms.saturating_sub(1))?;
        theta.truncate(terms);
        let counted = minima[0].to_usize().and_then(|minimum| theta.get(minimum).copied());
        Ok(Self {
            kissing_number: counted.map_or_else(|| lattice::kissing_number(form), Ok)?,
            roots: lattice::root_system(form)?,
            ranks: lattice::decomposition(form)?.summands.iter().map(GramMatrix::rank).collect(),
            genus: match Genus::of_with_primes(form, primes) {
                Err(error @ (GenError::Unfactored { .. } | GenError::Limit { .. })) => Err(error),
                outcome => Ok(outcome?),
            },
            minima,
            theta: text::of_counts(&theta)?,
        })
    }

    pub(crate) fn text(&self) -> String {
        let roots = if self.roots.is_empty() { "none".into() } else { self.roots.to_string() };
        let symbol = match &self.genus {
            Ok(genus) => genus.to_string(),
            Err(error) => format!("not computed ({error})"),
        };
        let rows = [
            ("symbol", symbol),
            ("minimum", self.minima[0].to_string()),
            ("kissing number", self.kissing_number.to_string()),
            ("successive minima", listed(&self.minima)),
            ("root system", roots),
            ("ranks of summands", listed(&self.ranks)),
            ("theta series", String::new()),
        ];
        rows.map(|(name, value)| format!("{name:18}  {value}")).join("\n") + &self.theta
    }

    pub(crate) fn json(&self) -> String {
        ["{", &self.json_fields(), "}"].concat()
    }

    /// Numbers that can pass 2⁵³ are strings, which no JSON reader rounds.
    pub(crate) fn json_fields(&self) -> String {
        let symbol = match &self.genus {
            Ok(genus) => vec![("symbol", quoted(genus))],
            Err(error) => vec![("symbol", "null".into()), ("symbol_error", quoted(error))],
        };
        let fields = [
            ("minimum", quoted(&self.minima[0])),
            ("kissing_number", self.kissing_number.to_string()),
            ("successive_minima", format!("[{}]", listed(self.minima.iter().map(quoted)))),
            ("root_system", quoted(&self.roots)),
            ("summands", format!("[{}]", listed(&self.ranks))),
        ];
        let fields = listed(
            symbol.into_iter().chain(fields).map(|(key, value)| format!("\"{key}\": {value}")),
        );
        [&fields, r#", "theta": ["#, &self.theta, "]"].concat()
    }
}
