//! Vectors of one norm whose reflections are automorphisms, and the Weyl group W that they generate.
//!
//! W acts simply transitively on chambers, so Aut is W times the stabiliser of one chamber. The
//! order of W has a formula, and the stabiliser is all that needs a search.

use rug::Integer;

use super::dynkin::Diagram;
use crate::arith::product;
use crate::error::{GenError, Result};
use crate::interrupt;
use crate::lattice::vectors::layers::Layer;
use crate::lattice::words::form::{Form, components};
use crate::lattice::words::vector::{
    Vector, WordRows, add_multiple, check_coordinates, dot, wrapping_add_multiple,
};
use crate::support::CompactInt;

#[derive(Debug)]
pub(crate) struct Roots {
    pub(crate) norm: CompactInt,
    pub(crate) simple: WordRows,
    /// For each simple root r, the linear form 2(x·r)/(r·r).
    pub(crate) coroots: WordRows,
    pub(crate) diagrams: Vec<Diagram>,
}

impl Roots {
    /// The roots among vectors with the signs that an enumeration gives, which make a chamber.
    /// Their reflections must permute them.
    pub(crate) fn among(form: &Form, layer: &Layer) -> Result<Self> {
        let (rank, norm) = (form.rank(), layer.norm.clone());
        let mut positive = Vec::new();
        for x in layer.vectors.iter() {
            interrupt::tally(rank);
            if norm <= 2.into() || form.may_reflect_in(x, &norm) && form.coroot(x, &norm)?.is_some()
            {
                positive.push(x);
            }
        }
        let (simple, coroots) = (WordRows::new(rank), WordRows::new(rank));
        let mut roots = Self { norm, simple, coroots, diagrams: Vec::new() };
        if !positive.is_empty() {
            roots.find_simple(form, &positive)?;
            roots.find_diagrams()?;
        }
        Ok(roots)
    }

    fn find_simple(&mut self, form: &Form, positive: &[&[i64]]) -> Result<()> {
        let coroot = |x: &[i64]| {
            form.coroot(x, &self.norm)?.ok_or(GenError::Failed { task: "finding roots" })
        };
        let mut sum = vec![0; form.rank()];
        positive.iter().for_each(|root| wrapping_add_multiple(&mut sum, 1, root));
        // A root's pairing with the sum of the positive roots is twice its height.
        let gauge = coroot(&sum)?;
        for root in positive.iter().filter(|root| dot(root, &gauge) == 2) {
            self.simple.push(root)?;
            self.coroots.push(&coroot(root)?)?;
        }
        Ok(())
    }

    fn find_diagrams(&mut self) -> Result<()> {
        let count = self.simple.len();
        let mut neighbours = vec![Vec::new(); count];
        for i in 0..count {
            for j in (0..i).filter(|&j| dot(&self.coroots[i], &self.simple[j]) != 0) {
                neighbours[i].push(j);
                neighbours[j].push(i);
            }
        }
        let links = &neighbours;
        let parts = components(count, |i| move |j| links[i].contains(&j));
        let diagrams = parts.iter().map(|part| Diagram::new(part, links)).collect::<Option<_>>();
        self.diagrams = diagrams.ok_or(GenError::Failed { task: "finding Dynkin diagrams" })?;
        Ok(())
    }

    pub(crate) fn weyl_order(&self) -> Integer {
        product(self.diagrams.iter().map(Diagram::weyl_order))
    }

    /// The class of a vector in each diagram.
    pub(crate) fn classes_of(&self, x: &[i64]) -> Result<Vec<u16>> {
        let labels = self.labels(x)?;
        Ok(self.diagrams.iter().map(|diagram| diagram.class_of(&labels)).collect())
    }

    fn labels(&self, x: &[i64]) -> Result<Vector> {
        let labels = self.coroots.products(x);
        check_coordinates(&labels).map(|()| labels)
    }

    /// The one shortest vector in the chamber that differs from x by a sum of roots.
    pub(crate) fn shortest_in_coset(&self, mut x: Vector) -> Result<Vector> {
        let (labels, mut multiples) = (self.labels(&x)?, vec![0; self.simple.len()]);
        self.diagrams.iter().for_each(|diagram| diagram.settle(&labels, &mut multiples));
        self.simple.add_combination(&mut x, &multiples).map(|()| x)
    }

    /// A few elements that generate W, together with some maps that keep the chamber. As in the
    /// symmetric group, the first reflection of a path and the product of all give the others.
    pub(crate) fn weyl_generators(&self, maps: &[WordRows]) -> Result<Vec<WordRows>> {
        let mut reached: Vec<Vector> = Vec::new();
        let mut generators = Vec::new();
        for diagram in &self.diagrams {
            if diagram
                .nodes
                .iter()
                .any(|&node| reached.iter().any(|root| *root == self.simple[node]))
            {
                continue;
            }
            let (path, extra) = diagram.nodes.split_at(diagram.path().len());
            let words = [&path[..1], if path.len() > 1 { path } else { &[] }, extra];
            for word in words.into_iter().filter(|word| !word.is_empty()) {
                generators.push(self.reflections(word)?);
            }
            // The maps carry these to every diagram that one of its roots reaches.
            let mut done = reached.len();
            reached.push(self.simple[path[0]].to_vec());
            while done < reached.len() {
                for map in maps {
                    let image = map.combine(&reached[done])?;
                    reached.extend((!reached.contains(&image)).then_some(image));
                }
                done += 1;
            }
        }
        Ok(generators)
    }

    /// The product of the reflections in some simple roots.
    fn reflections(&self, nodes: &[usize]) -> Result<WordRows> {
        let rank = self.simple.width();
        let (mut images, mut x) = (WordRows::new(rank), vec![0; rank]);
        for i in 0..rank {
            x.fill(0);
            x[i] = 1;
            for &node in nodes {
                let label = dot(&self.coroots[node], &x);
                add_multiple(&mut x, -label, &self.simple[node])?;
            }
            images.push(&x)?;
        }
        Ok(images)
    }
}
