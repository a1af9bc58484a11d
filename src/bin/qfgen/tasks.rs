//! The answer of each command that takes symbols.

use qfgen::canonical::Certificate;
use qfgen::classes::Class;
use qfgen::rand::SeedableRng;
use qfgen::rand::distr::Distribution;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::{GenError, Genus, GramMatrix, Sampler, padic_local};

use crate::args::{AnswerStyle, MatrixStyle, SymbolStyle};
use crate::batch::{Answer, Task};
use crate::failure::Status;
use crate::output::quoted;

pub(crate) struct Draw {
    pub(crate) seed: u64,
    pub(crate) count: u64,
    pub(crate) mixing_bits: Option<u64>,
    pub(crate) reduces: Option<bool>,
    pub(crate) style: MatrixStyle,
}

impl Task for Draw {
    type Prepared = Sampler;

    fn prepare(&self, genus: Genus) -> Result<Sampler, GenError> {
        let sampler = Sampler::new(&genus)?;
        let mixing_bits = self.mixing_bits.unwrap_or(sampler.mixing_bits());
        let reduces = self.reduces.unwrap_or(sampler.reduces());
        Ok(sampler.with_mixing_bits(mixing_bits).with_reduction(reduces))
    }

    fn answer(&self, sampler: &Sampler, item: u64) -> Result<Answer, GenError> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(item);
        Ok(sampler.sample(&mut rng)?.display(self.style.format()).to_string().into())
    }

    fn is_tall(&self) -> bool {
        self.style.is_tall()
    }

    fn items_per_symbol(&self) -> u64 {
        self.count
    }
}

/// A task with one answer for each genus.
pub(crate) struct Each<F> {
    pub(crate) answer: F,
    pub(crate) is_tall: bool,
}

impl<F: Fn(&Genus) -> Result<Answer, GenError> + Send + Sync + 'static> Task for Each<F> {
    type Prepared = Genus;

    fn prepare(&self, genus: Genus) -> Result<Genus, GenError> {
        Ok(genus)
    }

    fn answer(&self, genus: &Genus, _: u64) -> Result<Answer, GenError> {
        (self.answer)(genus)
    }

    fn is_tall(&self) -> bool {
        self.is_tall
    }
}

pub(crate) fn symbol(genus: &Genus, style: SymbolStyle) -> Result<String, GenError> {
    let text = genus.to_notation(style.notation())?;
    Ok(if style == SymbolStyle::Json { quoted(text) } else { text })
}

pub(crate) fn class(genus: &Genus, class: &Class, style: MatrixStyle) -> String {
    let (form, order) = (class.form.display(style.format()), &class.automorphisms);
    match style.comment() {
        Some(comment) => format!("{comment} {genus}: |Aut| = {order}\n{form}"),
        None if style == MatrixStyle::Json => {
            let symbol = quoted(genus);
            format!(r#"{{"gram": {form}, "automorphisms": "{order}", "symbol": {symbol}}}"#)
        }
        None => form.to_string(),
    }
}

pub(crate) fn membership(
    genus: &Genus,
    form: &GramMatrix,
    style: AnswerStyle,
    with_certificate: bool,
) -> Result<Answer, GenError> {
    let is_json = style == AnswerStyle::Json;
    let confirmation = if with_certificate {
        Certificate::new(genus, form)?.map(|certificate| certificate.to_json())
    } else {
        genus.contains(form).then(|| if is_json { "true" } else { "in the genus" }.into())
    };
    let text = match confirmation {
        Some(text) => return Ok(text.into()),
        None if is_json => "false".into(),
        None => format!("not in the genus: {}", difference(genus, form)?),
    };
    Ok(Answer { text, status: Status::NotInGenus })
}

/// The first invariant in which a form differs from a genus.
fn difference(genus: &Genus, form: &GramMatrix) -> Result<String, GenError> {
    let signature = form.signature()?;
    if signature != genus.signature() {
        return Ok(format!("the signature is {signature}, not {}", genus.signature()));
    }
    let determinant = form.determinant();
    if determinant != genus.determinant() {
        return Ok(format!("the determinant is {determinant}, not {}", genus.determinant()));
    }
    for expected in genus.local_symbols() {
        let found = padic_local::local_symbol(form, expected.prime())?;
        if found != *expected {
            return Ok(format!("the symbol at {} is {found}, not {expected}", expected.prime()));
        }
    }
    Ok("no invariant shows why".into())
}
