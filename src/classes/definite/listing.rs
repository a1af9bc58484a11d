//! All classes of a definite genus, until their masses add up to the genus's.

use std::sync::Arc;

use rug::{Assign, Integer, Rational};

use super::class::Class;
use super::finder::ClassFinder;
use super::low_rank::WordIndex;
use super::mass_sum::MassSum;
use super::stand_in::StandIn;
use super::store::{ClassStore, StoredClasses};
use crate::classes::binary::DefiniteBinaryClasses;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::padic_local::try_is_member;
use crate::symbol::Genus;
use crate::{limits, siegel};

pub(crate) const CLASS_COUNT: &str = "the number of classes (a limit that can be raised)";

/// The iterator of [`Genus::classes`]. It ends exactly when the sum of 1/|Aut| reaches the mass,
/// which proves the list complete.
///
/// With the feature `parallel` it works on rayon's current thread pool. The list is the same for
/// any number of threads.
///
/// # Errors
///
/// An item is [`GenError::Limit`] past the limit on classes, [`limits::IDLE_NEIGHBOURS`], or a
/// limit of [`automorphism_order`](crate::lattice::automorphism_order). No item follows an error.
#[derive(Debug)]
pub struct Classes {
    genus: Genus,
    stand_in: StandIn,
    mass: Rational,
    mass_found: MassSum,
    count: u64,
    limit: u64,
    search: ClassFinder,
    /// In rank 2 these are the list, and the search only knows the classes that were given.
    reduced_forms: Option<DefiniteBinaryClasses>,
    has_started: bool,
    has_failed: bool,
}

impl Classes {
    pub(crate) fn new(genus: &Genus, limit: u64) -> Result<Self> {
        let mass = siegel::mass(genus)?;
        // Every class has the automorphism −1, so it weighs ½ at most.
        let fewest = Rational::from(&mass * 2).ceil().into_numer_denom().0;
        limits::check(CLASS_COUNT, fewest.to_u64().unwrap_or(u64::MAX), limit)?;
        let (primitive, stand_in) = StandIn::of(genus)?;
        Ok(Self {
            genus: genus.clone(),
            stand_in,
            reduced_forms: (genus.rank() == 2)
                .then(|| DefiniteBinaryClasses::new(&primitive))
                .transpose()?,
            has_started: false,
            search: ClassFinder::new(primitive, mass.clone()),
            mass,
            mass_found: MassSum::new(),
            count: 0,
            limit,
            has_failed: false,
        })
    }

    /// The mass of the genus.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let classes = Genus::parse("II_(8, 0)")?.classes()?;
    /// assert_eq!(classes.mass().to_string(), "1/696729600");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn mass(&self) -> &Rational {
        &self.mass
    }

    /// The sum of 1/|Aut| over the classes so far.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let mut classes = Genus::parse("I_(3, 0)")?.classes()?;
    /// assert_eq!(*classes.mass_found(), 0);
    /// classes.next().transpose()?; // Z³, with the 48 symmetries of a cube
    /// assert_eq!(classes.mass_found().to_string(), "1/48");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn mass_found(&self) -> &Rational {
        self.mass_found.total()
    }

    /// Counts the classes of some forms as found, so that the iterator gives only the others. Call
    /// it before iterating, to take up a list that was interrupted.
    ///
    /// Nothing is taken on trust. The result has the order of each form's group, or `None` for a
    /// form whose class has been met before.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::parse("I_(9, 0)")?;
    /// let (form, mut classes) = (genus.representative()?, genus.classes()?);
    /// assert!(matches!(classes.add_known([&form, &form])?[..], [Some(_), None]));
    /// assert_eq!(classes.count(), 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if a form is not in the genus or iteration has begun, or a
    /// limit of [`automorphism_order`](crate::lattice::automorphism_order). None of the forms is then
    /// counted.
    pub fn add_known<'a>(
        &mut self,
        forms: impl IntoIterator<Item = &'a GramMatrix>,
    ) -> Result<Vec<Option<Integer>>, GenError> {
        if self.has_started {
            return Err(GenError::invalid(
                "known forms must be given before the first class is taken",
            ));
        }
        let primitive = |(form, number): (&GramMatrix, u64)| match try_is_member(
            &self.genus,
            form,
            limits::check_memory,
        )? {
            true => self.stand_in.to_searched(form),
            false => Err(GenError::invalid(format!("known form {number} is not in the genus"))),
        };
        let forms = forms.into_iter().zip(1..).map(primitive).collect::<Result<_>>()?;
        let orders = self.search.add_known(forms)?;
        orders.iter().flatten().for_each(|order| self.count_in(order));
        Ok(orders)
    }

    /// Waits for the next class, and takes it with those that come without a wait, up to a number.
    /// There are none at the end of the list.
    ///
    /// They take little memory. Each is unpacked when it is asked for, and `nth` skips at no cost,
    /// so clones can share the classes among threads.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let (mut classes, mut count) = (Genus::parse("I_(3, 0) 1009^1")?.classes()?, 0);
    /// while let more @ 1.. = classes.next_batch(10)?.len() {
    ///     count += more;
    /// }
    /// assert_eq!(count, Genus::parse("I_(3, 0) 1009^1")?.classes()?.count());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of the items.
    pub fn next_batch(
        &mut self,
        most: usize,
    ) -> Result<impl ExactSizeIterator<Item = Class> + Clone + Send + Sync + use<>, GenError> {
        let mut store = ClassStore::new(self.genus.rank());
        self.store_batch(most, &mut store)?;
        Ok(StoredClasses::of(Arc::new(store)))
    }

    /// The whole list, with the search's own table of it if that is in words. `report` is told now
    /// and then what share of the mass has been found.
    pub(super) fn into_store(
        mut self,
        report: impl Fn(f64),
    ) -> Result<(ClassStore, Option<WordIndex>)> {
        let mut store = ClassStore::new(self.genus.rank());
        while self.store_batch(usize::MAX, &mut store)? {
            report(Rational::from(self.mass_found() / &self.mass).to_f64());
        }
        Ok((store, self.search.into_index().filter(|_| !self.stand_in.is_dual())))
    }

    /// Returns whether there was any class.
    fn store_batch(&mut self, most: usize, store: &mut ClassStore) -> Result<bool> {
        let Some(first) = self.take(most).next() else { return Ok(false) };
        let mut order = Integer::new();
        let stored = store.push(first?).and_then(|()| {
            (0..self.size_hint().0.min(most - 1)).try_for_each(|_| {
                // Most go from words to words.
                match self.stand_in.is_same().then(|| self.search.pop_words()).flatten() {
                    Some((automorphisms, triangle)) => {
                        store.push_words(automorphisms, triangle)?;
                        order.assign(automorphisms);
                        self.count_in(&order);
                        Ok(())
                    }
                    None => store.push(self.find_next()?),
                }
            })
        });
        self.has_failed = stored.is_err();
        stored.map(|()| true)
    }

    fn count_in(&mut self, automorphisms: &Integer) {
        self.mass_found.add(automorphisms);
        self.count += 1;
    }

    fn next_primitive(&mut self) -> Result<Class> {
        let Some(reduced_forms) = &mut self.reduced_forms else {
            return self.search.next_class(|| (&self.mass - self.mass_found.total()).into());
        };
        for (form, automorphisms) in reduced_forms {
            if !self.search.knows(&form)? {
                return Ok(Class { form, automorphisms: automorphisms.into() });
            }
        }
        Err(GenError::Failed { task: "listing reduced forms, whose masses fall short" })
    }

    fn find_next(&mut self) -> Result<Class> {
        if self.search.ready() == 0 && *self.mass_found() > self.mass {
            return Err(GenError::Failed {
                task: "listing classes, whose masses exceed the genus's",
            });
        }
        limits::check(CLASS_COUNT, self.count + 1, self.limit)?;
        let Class { form, automorphisms } = self.next_primitive()?;
        self.count_in(&automorphisms);
        Ok(Class { form: self.stand_in.to_given(form)?, automorphisms })
    }
}

impl Iterator for Classes {
    type Item = Result<Class, GenError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed || self.search.ready() == 0 && *self.mass_found() == self.mass {
            return None;
        }
        let class = self.find_next();
        (self.has_started, self.has_failed) = (true, class.is_err());
        Some(class)
    }

    /// The lower bound counts the classes that have been found already, and come without a wait.
    fn size_hint(&self) -> (usize, Option<usize>) {
        let allowed = usize::try_from(self.limit.saturating_sub(self.count)).unwrap_or(usize::MAX);
        (if self.has_failed { 0 } else { self.search.ready().min(allowed) }, None)
    }
}

impl std::iter::FusedIterator for Classes {}
