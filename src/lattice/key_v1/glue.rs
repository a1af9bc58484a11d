//! How a lattice is glued from its root lattice R and its projection away from R.

use crate::arith::word::gcd;
use crate::error::Result;
use crate::lattice::roots::weyl::Roots;
use crate::lattice::words::flag::Flag;
use crate::lattice::words::form::Form;
use crate::lattice::words::vector::{Vector, WordRows, add_multiple, check_count};
use crate::limits;
use crate::support::CompactInt;

/// The group of the lattice points in the subspace of R, mod R. Its elements are numbered from 0,
/// which is R, and are known by their classes in the diagrams.
pub(crate) struct Glue<'a> {
    roots: &'a Roots,
    /// An element's number has one digit for each of these vectors, in the base that stands by it.
    generators: Vec<(Vector, usize)>,
    /// The classes of all elements, one after another.
    classes: Vec<u16>,
    /// A common denominator for the products of weights.
    denominator: i64,
    /// For each diagram and class, the least norm times the denominator.
    weights: Vec<Vec<i64>>,
    /// Vectors that project to a basis, each the shortest in its coset of R.
    pub(crate) complement: WordRows,
}

impl<'a> Glue<'a> {
    pub(crate) fn of(roots: &'a Roots) -> Result<Self> {
        let rank = roots.simple.width();
        let mut denominator = 1;
        for order in roots.diagrams.iter().map(|diagram| diagram.determinant) {
            denominator *= order / gcd(denominator as u64, order as u64) as i64;
            limits::check("the level of a root lattice", denominator as u64, 1 << 48)?;
        }
        let weights = roots.diagrams.iter().map(|diagram| {
            let weight =
                |class| diagram.product(class, class) * (denominator / diagram.determinant);
            (0..diagram.determinant as u16).map(weight).collect()
        });
        let mut glue = Self {
            roots,
            generators: Vec::new(),
            classes: vec![0; roots.diagrams.len()],
            denominator,
            weights: weights.collect(),
            complement: WordRows::new(rank),
        };
        let mut flag = Flag::new(rank);
        for (i, root) in roots.simple.iter().enumerate() {
            let index = flag.push(root)? as usize;
            if index > 1 {
                glue.generators.push((flag.basis[i].to_vec(), index));
                check_count(glue.order())?;
            }
        }
        limits::check_words(glue.order() * (roots.diagrams.len() / 2 + 4))?;
        glue.list_classes()?;
        flag.complete()?;
        for i in roots.simple.len()..rank {
            glue.complement.push(&roots.shortest_in_coset(flag.basis[i].to_vec())?)?;
        }
        Ok(glue)
    }

    pub(crate) fn order(&self) -> usize {
        self.generators.iter().fold(1, |order, (_, base)| order.saturating_mul(*base))
    }

    fn list_classes(&mut self) -> Result<()> {
        for (generator, base) in &self.generators {
            let shift = self.roots.classes_of(generator)?;
            let terms = self.roots.diagrams.iter().zip(&shift).cycle();
            for (known, (diagram, &class)) in
                terms.take(self.classes.len() * (base - 1)).enumerate()
            {
                self.classes.push(diagram.sum(self.classes[known], class));
            }
        }
        Ok(())
    }

    /// For each element g, a number that grows with the least norm in x + g + R.
    pub(crate) fn weights_around(&self, x: &[i64]) -> Result<Vec<i64>> {
        let shift = self.roots.classes_of(x)?;
        let weight = |classes: &[u16]| {
            let parts =
                self.roots.diagrams.iter().zip(&self.weights).zip(classes.iter().zip(&shift));
            parts
                .map(|((diagram, weights), (&a, &b))| weights[usize::from(diagram.sum(a, b))])
                .sum()
        };
        Ok(self.classes.chunks_exact(shift.len()).map(weight).collect())
    }

    /// The shortest vector of x + g + R in the chamber, for the element g with this number.
    pub(crate) fn shifted(&self, x: &[i64], mut element: usize) -> Result<Vector> {
        let mut sum = x.to_vec();
        for (generator, base) in &self.generators {
            add_multiple(&mut sum, (element % base) as i64, generator)?;
            element /= base;
        }
        self.roots.shortest_in_coset(sum)
    }

    /// A multiple of the Gram matrix of the projections of the complement.
    pub(crate) fn projection(&self, form: &Form) -> Result<Form> {
        let classes = self.complement.iter().map(|x| self.roots.classes_of(x));
        let classes = classes.collect::<Result<Vec<_>>>()?;
        let (whole, scale) =
            (form.on_basis(&self.complement), CompactInt::Word(2 * self.denominator));
        let diagrams = self.roots.diagrams.iter();
        let factors: Vector = diagrams.clone().map(|d| self.denominator / d.determinant).collect();
        Ok(Form::from_fn(whole.rank(), |i, j| {
            let parts = diagrams.clone().zip(&factors).zip(classes[i].iter().zip(&classes[j]));
            let along = parts.map(|((diagram, factor), (&a, &b))| diagram.product(a, b) * factor);
            whole
                .entry(i, j)
                .times(&scale)
                .minus(&self.roots.norm.times(&along.sum::<i64>().into()))
        }))
    }
}
