//! The report on one lattice, for a person or as JSON.

use qfgen::lattice::{self, Invariants};
use qfgen::{GenError, Genus, GramMatrix, Prime};

use crate::json::{Field, Json};
use crate::output::text;

pub(crate) struct Report {
    /// Nothing else here needs the determinant factored.
    genus: Result<Genus, GenError>,
    found: Invariants,
}

fn listed<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

impl Report {
    pub(crate) fn of(
        form: &GramMatrix,
        terms: Option<usize>,
        primes: &[Prime],
    ) -> Result<Self, GenError> {
        let found = lattice::invariants(form, terms)?;
        let genus = match Genus::of_with_primes(form, primes) {
            Err(error @ (GenError::Unfactored { .. } | GenError::Limit { .. })) => Err(error),
            outcome => Ok(outcome?),
        };
        Ok(Self { genus, found })
    }

    pub(crate) fn text(&self) -> Result<String, GenError> {
        let Invariants { kissing_number, successive_minima, root_system, summands, theta, .. } =
            &self.found;
        let roots = if root_system.is_empty() { "none".into() } else { root_system.to_string() };
        let symbol = match &self.genus {
            Ok(genus) => genus.to_string(),
            Err(error) => format!("not computed ({error})"),
        };
        let rows = [
            ("symbol", symbol),
            ("minimum", successive_minima[0].to_string()),
            ("kissing number", kissing_number.to_string()),
            ("successive minima", listed(successive_minima)),
            ("root system", roots),
            ("ranks of summands", listed(summands)),
            ("theta series", String::new()),
        ];
        let rows = rows.map(|(name, value)| format!("{name:18}  {value}"));
        Ok(rows.join("\n") + &text::of_counts(theta)?)
    }

    pub(crate) fn fields(&self) -> Vec<Field<'_>> {
        let (found, symbol) = (&self.found, self.genus.as_ref().map(Json::text));
        let mut fields = Json::or_error(["symbol", "symbol_error"], symbol);
        fields.extend([
            ("minimum", Json::text(&found.successive_minima[0])),
            ("kissing_number", Json::Count(found.kissing_number)),
            ("successive_minima", Json::list(&found.successive_minima, Json::text)),
            ("root_system", Json::text(&found.root_system)),
            ("summands", Json::list(&found.summands, |&rank| Json::Count(rank as u64))),
            ("theta", Json::counts(&found.theta)),
        ]);
        fields
    }
}
