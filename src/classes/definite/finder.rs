//! The choice between the two searches for classes: in words for as long as they serve.

use rug::{Integer, Rational};

use super::class::Class;
use super::low_rank::{self, WordIndex, WordSearch};
use super::search::{ClassSearch, least_band};
use crate::error::{GenError, Result};
use crate::generate::SplitForm;
use crate::gram::GramMatrix;
use crate::symbol::Genus;
use crate::{limits, reduce};

/// The classes of a primitive positive genus.
#[derive(Debug)]
pub(super) struct ClassFinder {
    genus: Genus,
    /// It knows no class until `words` has handed its own over.
    general: ClassSearch,
    words: Option<Box<WordSearch>>,
    /// How many of the classes in `words` the caller has counted.
    counted: usize,
}

impl ClassFinder {
    pub(super) fn new(genus: Genus, mass: Rational) -> Self {
        let words = low_rank::LIST_RANKS.contains(&genus.rank()).then(|| WordSearch::new(&genus));
        let general = ClassSearch::new(genus.clone(), mass);
        Self { genus, general, words: words.map(Box::new), counted: 0 }
    }

    /// Takes in forms of the genus, and gives the order of the group of each that is a new class.
    pub(super) fn add_known(&mut self, forms: Vec<GramMatrix>) -> Result<Vec<Option<Integer>>> {
        self.check_room(forms.len())?;
        if let Some(words) = &mut self.words
            && let Ok(orders) = words.add_known(&forms)
        {
            self.counted += std::iter::from_fn(|| words.pop_words().map(drop)).count();
            return Ok(orders.into_iter().map(|order| order.map(Integer::from)).collect());
        }
        self.general()?.add_known(forms)
    }

    /// For rank 2, which is never in words.
    pub(super) fn knows(&self, form: &GramMatrix) -> Result<bool> {
        self.general.knows(form)
    }

    /// How many classes have been found and not handed out.
    pub(super) fn ready(&self) -> usize {
        self.words.as_ref().map_or_else(|| self.general.ready(), |words| words.ready())
    }

    /// One of those, as its order and its lower triangle, if it was found in words.
    pub(super) fn pop_words(&mut self) -> Option<(u128, &[i32])> {
        self.words.as_mut()?.pop_words().inspect(|_| self.counted += 1)
    }

    /// For a complete list, if it was found in words to its end.
    pub(super) fn into_index(self) -> Option<WordIndex> {
        self.words.map(|words| words.into_index())
    }

    /// The next class, of which there must be one.
    pub(super) fn next_class(&mut self, missing_mass: impl Fn() -> Rational) -> Result<Class> {
        let mut band = None;
        while let Some(words) = &mut self.words {
            if let Some(class) = words.pop() {
                self.counted += 1;
                return Ok(class);
            }
            let outcome = match self.counted {
                0 => {
                    let first = reduce::positive(SplitForm::of(&self.genus)?.to_form(), None)?;
                    words.add_known(&[first]).map(drop)
                }
                _ => words.run_round(*band.get_or_insert_with(|| least_band(&missing_mass()))),
            };
            match outcome {
                Ok(()) => self.check_room(self.ready())?,
                Err(_) => break,
            }
        }
        self.general()?.next_class()
    }

    /// Asks for the memory of some more classes, and for the tables to double when that is near.
    fn check_room(&self, more: usize) -> Result<()> {
        let size = |count: usize| (count + count / 2).next_power_of_two();
        let doubled = if size(self.counted + more) > size(self.counted) { self.counted } else { 0 };
        let each = if self.words.is_some() { self.genus.rank().pow(2) + 8 } else { 0 };
        limits::check_words((more + 2 * doubled) * each)
    }

    /// The general search, which first learns the classes so far.
    fn general(&mut self) -> Result<&mut ClassSearch> {
        const AT_ONCE: usize = 1 << 10;
        let general = &mut self.general;
        let Some(words) = self.words.take() else { return Ok(general) };
        let mut forms = words.forms().take(self.counted).peekable();
        while forms.peek().is_some() {
            if general.add_known(forms.by_ref().take(AT_ONCE).collect())?.contains(&None) {
                return Err(GenError::Failed {
                    task: "listing classes, of which two are the same",
                });
            }
        }
        Ok(general)
    }
}
