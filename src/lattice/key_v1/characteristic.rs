//! A small set of vectors that generates a lattice, and that every isometry respects once it takes
//! the chosen Weyl chamber to the chosen Weyl chamber.
//!
//! The roots are the minimal vectors whose reflections are automorphisms. Without roots, the set is
//! made of the layers of the lattice. With roots, it holds the simple roots, the shortest vectors
//! that glue them together, and the shortest lifts of the layers of the projection away from them.
//! None of these vectors is a sum of two that are orthogonal.

use super::glue::Glue;
use crate::error::Result;
use crate::lattice::roots::weyl::Roots;
use crate::lattice::vectors::layers::{Layer, Layers};
use crate::lattice::vectors::reduced::ReducedLattice;
use crate::lattice::words::form::{Form, components};
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::{WordRows, check_count, negated};
use crate::limits;
use crate::support::Budget;
use crate::support::CompactInt;

#[derive(Debug)]
pub(crate) struct CharacteristicSet {
    pub(crate) roots: Roots,
    /// The simple roots come first.
    pub(crate) vectors: WordRows,
    pub(crate) norms: Vec<CompactInt>,
    /// The places of a few vectors that generate the lattice on their own.
    generators: Vec<usize>,
}

impl CharacteristicSet {
    pub(crate) fn of(lattice: &ReducedLattice) -> Result<Self> {
        let mut layers = Layers::of(lattice)?;
        let span = Span::new(lattice.rank());
        let minimal = layers.next_outside(&span)?;
        let roots = Roots::among(&lattice.form, &minimal)?;
        let fewest = if roots.simple.is_empty() { 2 * minimal.vectors.len() } else { 0 };
        let mut set = VectorList::with_room(lattice.rank(), fewest)?;
        if roots.simple.is_empty() {
            each_vector(layers, minimal, |x, norm, is_generator| {
                set.push(x, norm.clone(), is_generator)?;
                set.push(&negated(x), norm.clone(), false)
            })?;
        } else {
            roots.simple.iter().try_for_each(|root| set.push(root, roots.norm.clone(), true))?;
            let glue = Glue::of(&roots)?;
            set.add_glue_layers(&lattice.form, &glue)?;
            set.add_lifts(&lattice.form, &roots, &glue)?;
        }
        let VectorList { vectors, norms, generators } = set;
        Ok(Self { roots, vectors, norms, generators })
    }

    /// Generators for each indecomposable summand, as Eichler and Kneser find them.
    pub(crate) fn summands(&self, form: &Form) -> Vec<Vec<&[i64]>> {
        let generator = |i: usize| &self.vectors[self.generators[i]];
        let parts = components(self.generators.len(), |i| {
            let image = form.image(generator(i));
            move |j| image.product(generator(j)) != CompactInt::ZERO
        });
        parts.into_iter().map(|part| part.into_iter().map(generator).collect()).collect()
    }
}

/// Calls `visit` with each vector of each layer up to sign, its norm, and whether those before it
/// fail to generate it.
fn each_vector(
    mut layers: Layers<'_>,
    mut layer: Layer,
    mut visit: impl FnMut(&[i64], &CompactInt, bool) -> Result<()>,
) -> Result<()> {
    let mut span = Span::new(layer.vectors.width());
    loop {
        for x in layer.vectors.iter() {
            visit(x, &layer.norm, span.insert(x)?)?;
        }
        if span.is_everything() {
            return Ok(());
        }
        layer = layers.next_outside(&span)?;
    }
}

struct VectorList {
    vectors: WordRows,
    norms: Vec<CompactInt>,
    generators: Vec<usize>,
}

impl VectorList {
    /// With room for `count` vectors, and for as many as a lattice of small rank commonly has.
    fn with_room(rank: usize, count: usize) -> Result<Self> {
        let (mut vectors, count) = (WordRows::new(rank), count.max(3 * rank.min(32)));
        vectors.reserve(count)?;
        Ok(Self { vectors, norms: Vec::with_capacity(count), generators: Vec::with_capacity(rank) })
    }

    fn push(&mut self, vector: &[i64], norm: CompactInt, is_generator: bool) -> Result<()> {
        check_count(self.norms.len() / 2)?;
        limits::check_result_size(self.norms.len() * vector.len() / 4, 0)?;
        self.generators.extend(is_generator.then_some(self.norms.len()));
        self.norms.push(norm);
        self.vectors.push(vector)
    }

    /// Adds glue vectors by increasing norm, until they and the roots generate all of them.
    fn add_glue_layers(&mut self, form: &Form, glue: &Glue<'_>) -> Result<()> {
        if glue.order() == 1 {
            return Ok(());
        }
        let (zero, mut span) = (vec![0; form.rank()], Span::new(form.rank()));
        self.vectors.iter().try_for_each(|root| span.insert(root).map(drop))?;
        let mut elements: Vec<_> = glue.weights_around(&zero)?.into_iter().zip(0..).collect();
        elements.sort_unstable();
        for shell in elements[1..].chunk_by(|a, b| a.0 == b.0) {
            let vectors = shell.iter().map(|&(_, element)| glue.shifted(&zero, element));
            let mut layer = vectors.collect::<Result<Vec<_>>>()?;
            let norm = form.norm(&layer[0]);
            layer.retain(|x| !span.contains(x));
            layer.iter().try_for_each(|x| self.push(x, norm.clone(), span.insert(x)?))?;
            if span.is_primitive() {
                break;
            }
        }
        Ok(())
    }

    fn add_lifts(&mut self, form: &Form, roots: &Roots, glue: &Glue<'_>) -> Result<()> {
        if glue.complement.is_empty() {
            return Ok(());
        }
        let mut projection = ReducedLattice::of_positive(glue.projection(form)?)?;
        projection.prepare_for_layers()?;
        let basis = glue.complement.images_of(projection.basis.words()?)?;
        let mut layers = Layers::of(&projection)?;
        let first = layers.next_outside(&Span::new(projection.rank()))?;
        let mut budget = Budget::for_search();
        each_vector(layers, first, |x, _, mut is_generator| {
            budget.spend((glue.order() * roots.diagrams.len()) as u64)?;
            let lift = basis.combine(x)?;
            let weights = glue.weights_around(&lift)?;
            let (least, mut known_norm) = (weights.iter().min(), None);
            for (element, _) in weights.iter().enumerate().filter(|(_, own)| Some(*own) == least) {
                let shortest = glue.shifted(&lift, element)?;
                let norm: &CompactInt = known_norm.get_or_insert_with(|| form.norm(&shortest));
                self.push(&shortest, norm.clone(), std::mem::take(&mut is_generator))?;
                self.push(&roots.shortest_in_coset(negated(&shortest))?, norm.clone(), false)?;
            }
            Ok(())
        })
    }
}
