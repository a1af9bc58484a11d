//! A walk that meets each spinor genus once.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::arith::WordRing;
use crate::error::Result;
use crate::generate::SplitForm;
use crate::gram::GramMatrix;
use crate::neighbour::at_prime;
use crate::reduce;
use crate::sample::balanced;
use crate::symbol::Genus;

/// A neighbour step at p moves between spinor genera in a way that depends on p alone, and a second
/// one undoes it. So Gray's code reaches every subset of the primes with one step each.
#[derive(Debug)]
pub(in crate::classes) struct SpinorWalk {
    /// The last form given, or the first to come. `None` at the end.
    form: Option<SplitForm>,
    fields: Vec<WordRing>,
    given: u128,
    rng: ChaCha8Rng,
}

impl SpinorWalk {
    pub(in crate::classes) fn new(genus: &Genus) -> Result<Self> {
        super::check_rank(genus.rank())?;
        let primes = genus.primes_between_spinor_genera();
        Ok(Self {
            form: Some(SplitForm::of(genus)?.with_core(balanced)?),
            fields: primes.iter().filter_map(|prime| WordRing::new(prime, 1)).collect(),
            given: 0,
            rng: ChaCha8Rng::seed_from_u64(0),
        })
    }
}

impl Iterator for SpinorWalk {
    type Item = Result<GramMatrix>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut form = self.form.take()?;
        if self.given > 0 {
            let field = self.fields.get(self.given.trailing_zeros() as usize)?;
            // A neighbour of the core, with the other summands, is a neighbour of the whole.
            let moved = form.with_core(|genus, core| {
                let core = core.to_compact();
                let next = at_prime(field, &core, &mut self.rng)?.form(&core);
                reduce::with_signature(GramMatrix::from_compact(next), genus.signature())
            });
            form = match moved {
                Ok(form) => form,
                Err(error) => return Some(Err(error)),
            };
        }
        self.given += 1;
        Some(Ok(self.form.insert(form).to_form()))
    }
}
