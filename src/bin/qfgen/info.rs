//! The report on a genus, for a person or as JSON.

use qfgen::symbol::LocalSymbol;
use qfgen::{GenError, Genus};

use crate::json::Json;

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

/// A value, or why it is missing. An indefinite genus needs no such row.
fn cell(value: Result<impl ToString, GenError>) -> Option<String> {
    match value {
        Ok(value) => Some(value.to_string()),
        Err(GenError::Indefinite { .. }) => None,
        Err(error) => Some(format!("not computed ({error})")),
    }
}

pub(crate) fn text(genus: &Genus) -> String {
    let info = genus.info();
    let (spinor, group) = (info.spinor_genera, info.discriminant_group);
    let factors = group.chunk_by(|a, b| a == b).map(|run| match run.len() {
        1 => format!("Z/{}", run[0]),
        count => format!("(Z/{})^{count}", run[0]),
    });
    let group = Some(joined(factors, " + ")).filter(|group| !group.is_empty());
    let mut rows = vec![
        ("symbol", genus.to_string()),
        ("rank", genus.rank().to_string()),
        ("signature", genus.signature().to_string()),
        ("determinant", info.determinant.to_string()),
        ("parity", if genus.is_even() { "even" } else { "odd" }.into()),
        ("level", info.level.to_string()),
        ("scale", info.scale.to_string()),
        ("norm", info.norm.to_string()),
        ("oddity", info.oddity.to_string()),
        ("discriminant group", group.unwrap_or_else(|| "trivial".into())),
        ("spinor genera", format!("{} ({} proper)", spinor.improper, spinor.proper)),
        ("mixing bits", info.mixing_bits.to_string()),
    ];
    let class_number = info.class_number.transpose();
    rows.extend(class_number.and_then(cell).map(|number| ("class number", number)));
    rows.extend(cell(info.mass).map(|mass| ("mass", mass)));
    rows.extend(cell(info.minimum_bound).map(|bound| ("minimum bound", bound)));
    let locals = genus.local_symbols().iter().map(|local| {
        format!("{:18}  {local}  (excess {})", format!("at {}", local.prime()), local.excess())
    });
    joined(rows.iter().map(|(name, value)| format!("{name:18}  {value}")).chain(locals), "\n")
}

pub(crate) fn json(genus: &Genus) -> Result<String, GenError> {
    let info = genus.info();
    let local = |local: &LocalSymbol| {
        let (prime, excess) = (Json::text(local.prime()), Json::Count(local.excess().into()));
        Json::Object(vec![("prime", prime), ("symbol", Json::text(local)), ("excess", excess)])
    };
    let mut fields = vec![
        ("symbol", Json::text(genus)),
        ("rank", Json::Count(genus.rank() as u64)),
        ("signature", Json::pair(genus.signature().into())),
        ("determinant", Json::text(&info.determinant)),
        ("even", Json::Boolean(genus.is_even())),
        ("level", Json::text(&info.level)),
        ("scale", Json::text(&info.scale)),
        ("norm", Json::text(&info.norm)),
        ("oddity", Json::Count(info.oddity.into())),
        ("discriminant_group", Json::list(&info.discriminant_group, Json::text)),
        ("spinor_genera", Json::text(&info.spinor_genera.improper)),
        ("proper_spinor_genera", Json::text(&info.spinor_genera.proper)),
        ("mixing_bits", Json::Count(info.mixing_bits)),
        ("local", Json::list(genus.local_symbols(), local)),
    ];
    let count = info.class_number.as_ref().map(|x| x.as_ref().map_or(Json::Null, Json::text));
    fields.extend(Json::or_error(["class_number", "class_number_error"], count));
    fields.extend(Json::or_error(["mass", "mass_error"], info.mass.as_ref().map(Json::text)));
    let bound = info.minimum_bound.as_ref().map(Json::text);
    fields.extend(Json::or_error(["minimum_bound", "minimum_bound_error"], bound));
    Json::Object(fields).to_line()
}
